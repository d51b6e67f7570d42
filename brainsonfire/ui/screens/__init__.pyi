from ._dialog import ask, show
from ._latency import calibrate_latency
from ._menu import SongMenu
from ._pads import calibrate_pads
from ._results import ResultsView, centring_shift_ms, show_results
from ._signal_check import SignalView, check_signal
from ._song import SongScreen
from ._trial import PLOT_POINTS, TrialView, run_trial

__all__ = [
    "PLOT_POINTS",
    "ResultsView",
    "SignalView",
    "SongMenu",
    "SongScreen",
    "TrialView",
    "ask",
    "calibrate_latency",
    "calibrate_pads",
    "centring_shift_ms",
    "check_signal",
    "run_trial",
    "show",
    "show_results",
]
