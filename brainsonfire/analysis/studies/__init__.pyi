from ._band_power import POWER_SMOOTHING_SECONDS, POWER_WINDOWS, BandPower, PowerCourse
from ._continuous import Play, Plays
from ._controls import Controls
from ._dips import POWER_RATE_HZ, Dips, ErdScore
from ._erd import ErdResult, analyse_erd
from ._findings import Findings, ImaginedLrp, Study
from ._grootswagers import EMG_TIMES, Comparison, Emg
from ._group import Group, groups_of, tell_apart
from ._group_answer import FEWEST_PEOPLE, GroupAnswer, PairedTest, sign_flip_p
from ._imagery import ImageryResult
from ._imagery_rhythms import MAP_BANDS_HZ, RhythmMaps
from ._labels import MEASURES, LabelTest, Measure, labelled_parts
from ._live import LivePlay, LiveSong
from ._live_totals import LiveTotals
from ._melody import MelodyResult, analyse_melody
from ._methods import Methods
from ._online import CARRIES_OVER_SHARE, CarriesOver, CarryOver, OnlineAnswer, online_answer
from ._rows import Estimate, Part, Row, mean_of, student_margin
from ._study import STEPS_A_PART, parts_of, study_session
from ._versteeg import LRP_SECONDS, TIMES, Potentials

__all__ = [
    "CARRIES_OVER_SHARE",
    "EMG_TIMES",
    "FEWEST_PEOPLE",
    "LRP_SECONDS",
    "MAP_BANDS_HZ",
    "MEASURES",
    "POWER_RATE_HZ",
    "POWER_SMOOTHING_SECONDS",
    "POWER_WINDOWS",
    "STEPS_A_PART",
    "TIMES",
    "BandPower",
    "CarriesOver",
    "CarryOver",
    "Comparison",
    "Controls",
    "Dips",
    "Emg",
    "ErdResult",
    "ErdScore",
    "Estimate",
    "Findings",
    "Group",
    "GroupAnswer",
    "ImageryResult",
    "ImaginedLrp",
    "LabelTest",
    "LivePlay",
    "LiveSong",
    "LiveTotals",
    "Measure",
    "MelodyResult",
    "Methods",
    "OnlineAnswer",
    "PairedTest",
    "Part",
    "Play",
    "Plays",
    "Potentials",
    "PowerCourse",
    "RhythmMaps",
    "Row",
    "Study",
    "analyse_erd",
    "analyse_melody",
    "groups_of",
    "labelled_parts",
    "mean_of",
    "online_answer",
    "parts_of",
    "sign_flip_p",
    "student_margin",
    "study_session",
    "tell_apart",
]
