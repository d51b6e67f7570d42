from ._continuous import ContinuousPlay
from ._dips import POWER_RATE_HZ, Dips, ErdScore
from ._erd import ErdResult, analyse_erd
from ._findings import Findings, ImaginedLrp, Study
from ._grootswagers import EMG_TIMES, Comparison
from ._group import Estimate, Group, groups_of, tell_apart
from ._group_answer import FEWEST_PEOPLE, GroupAnswer, PairedTest, sign_flip_p
from ._imagery import ImageryResult
from ._imagery_rhythms import MAP_BANDS_HZ, RhythmMaps
from ._live import LivePlay, LiveSong
from ._melody import MuAccuracy, analyse_melody
from ._methods import Methods
from ._online import CARRIES_OVER_SHARE, CarriesOver, CarryOver, OnlineAnswer, online_answer
from ._statistics import Interval, share_interval
from ._study import STEPS_A_CONDITION, study_session
from ._summary import Summary, summarise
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
    "ContinuousPlay",
    "Dips",
    "ErdResult",
    "ErdScore",
    "Estimate",
    "Findings",
    "Group",
    "GroupAnswer",
    "ImageryResult",
    "ImaginedLrp",
    "Interval",
    "LivePlay",
    "LiveSong",
    "Methods",
    "MuAccuracy",
    "OnlineAnswer",
    "PairedTest",
    "Potentials",
    "RhythmMaps",
    "Study",
    "Summary",
    "analyse_erd",
    "analyse_melody",
    "groups_of",
    "online_answer",
    "share_interval",
    "sign_flip_p",
    "study_session",
    "summarise",
    "tell_apart",
]
