from ._continuous import ContinuousPlay
from ._erd import POWER_RATE_HZ, ErdResult, analyse_erd
from ._findings import Findings, ImaginedLrp, Study
from ._grootswagers import EMG_TIMES, Comparison
from ._group import Estimate, Group, Summary, groups_of
from ._live import LivePlay, LiveSong
from ._melody import analyse_melody
from ._online import CARRIES_OVER_SHARE, OnlineAnswer, online_answer
from ._statistics import Interval, share_interval
from ._study import STEPS_A_CONDITION, study_session
from ._versteeg import LRP_SECONDS, TIMES, Potentials

__all__ = [
    "CARRIES_OVER_SHARE",
    "EMG_TIMES",
    "LRP_SECONDS",
    "POWER_RATE_HZ",
    "STEPS_A_CONDITION",
    "TIMES",
    "Comparison",
    "ContinuousPlay",
    "ErdResult",
    "Estimate",
    "Findings",
    "Group",
    "ImaginedLrp",
    "Interval",
    "LivePlay",
    "LiveSong",
    "OnlineAnswer",
    "Potentials",
    "Study",
    "Summary",
    "analyse_erd",
    "analyse_melody",
    "groups_of",
    "online_answer",
    "share_interval",
    "study_session",
]
