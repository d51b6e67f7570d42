from ._blocks import about_minutes
from ._calibration import Calibrated, Plan, calibrate, new_volunteer
from ._pads_and_offsets import set_up_game
from ._signal_check import signal_check
from ._toe_trials import ToeTrials

__all__ = [
    "Calibrated",
    "Plan",
    "ToeTrials",
    "about_minutes",
    "calibrate",
    "new_volunteer",
    "set_up_game",
    "signal_check",
]
