from ._continuous import Play
from ._erd import POWER_RATE_HZ, ErdResult, analyse_erd
from ._grootswagers import EMG_TIMES, Comparison
from ._melody import analyse_melody
from ._statistics import Numbers
from ._study import STEPS_A_CONDITION, Findings, Study, study_session
from ._versteeg import LRP_SECONDS, TIMES, Potentials

__all__ = [
    "EMG_TIMES",
    "LRP_SECONDS",
    "POWER_RATE_HZ",
    "STEPS_A_CONDITION",
    "TIMES",
    "Comparison",
    "ErdResult",
    "Findings",
    "Numbers",
    "Play",
    "Potentials",
    "Study",
    "analyse_erd",
    "analyse_melody",
    "study_session",
]
