from ._monitor import Monitor, run_monitor
from ._timing import TimingOptions, measure_timing
from ._timing_result import Measurement, measure_delay

__all__ = [
    "Measurement",
    "Monitor",
    "TimingOptions",
    "measure_delay",
    "measure_timing",
    "run_monitor",
]
