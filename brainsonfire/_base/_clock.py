"""The clock that stamps everything, called the wall clock here."""

import time

# Not `monotonic`, which ticks at 15.6 ms on Windows before Python 3.13.
now = time.perf_counter
