from ._continuous import Play
from ._erd import POWER_RATE_HZ, ErdResult, analyse_erd
from ._grootswagers import EMG_TIMES, Comparison
from ._live import LivePlay
from ._melody import analyse_melody
from ._online import CARRIES_OVER_SHARE, live_numbers, online_answer, share_interval
from ._statistics import Numbers
from ._study import STEPS_A_CONDITION, Findings, Study, study_session
from ._versteeg import LRP_SECONDS, TIMES, Potentials

__all__ = [
    "CARRIES_OVER_SHARE",
    "EMG_TIMES",
    "LRP_SECONDS",
    "POWER_RATE_HZ",
    "STEPS_A_CONDITION",
    "TIMES",
    "Comparison",
    "ErdResult",
    "Findings",
    "LivePlay",
    "Numbers",
    "Play",
    "Potentials",
    "Study",
    "analyse_erd",
    "analyse_melody",
    "live_numbers",
    "online_answer",
    "share_interval",
    "study_session",
]
