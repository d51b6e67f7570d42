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
from ._live import LivePlay, LiveSong
from ._melody import MelodyResult, analyse_melody
from ._methods import Methods
from ._online import CARRIES_OVER_SHARE, CarriesOver, CarryOver, OnlineAnswer, online_answer
from ._rows import Estimate, Row
from ._study import STEPS_A_CONDITION, study_session
from ._versteeg import LRP_SECONDS, TIMES, Potentials

__all__ = [
    "CARRIES_OVER_SHARE",
    "EMG_TIMES",
    "FEWEST_PEOPLE",
    "LRP_SECONDS",
    "MAP_BANDS_HZ",
    "POWER_RATE_HZ",
    "STEPS_A_CONDITION",
    "TIMES",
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
    "LivePlay",
    "LiveSong",
    "MelodyResult",
    "Methods",
    "OnlineAnswer",
    "PairedTest",
    "Play",
    "Plays",
    "Potentials",
    "RhythmMaps",
    "Row",
    "Study",
    "analyse_erd",
    "analyse_melody",
    "groups_of",
    "online_answer",
    "sign_flip_p",
    "study_session",
    "tell_apart",
]
