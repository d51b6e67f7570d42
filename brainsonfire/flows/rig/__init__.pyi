from ._monitor import Monitor, run_monitor

__all__ = [
    "Monitor",
    "run_monitor",
]
