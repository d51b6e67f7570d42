"""The one clock that time-stamps hits, samples and frames.

Its readings are called wall times throughout the program. They are seconds from an arbitrary start,
not the time of day, and are named so to tell them from song times and LSL's times.
"""

import time

# Not `monotonic`, which ticks at 15.6 ms on Windows before Python 3.13.
now = time.perf_counter
