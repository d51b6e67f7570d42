import numpy as np

from brainsonfire.decoding.signal import Gate, PeakFinder, Timing


def test_one_bump_is_one_event():
    frames = np.arange(200)
    bump = 5 * np.exp(-(((frames - 100.25) / 4) ** 2)) + 3 * np.exp(-(((frames - 109) / 2) ** 2))
    finder, gate = PeakFinder(Timing(24, 1, 0.125), 0.4), Gate(0.4)
    peaks = [p for row in np.c_[bump, -bump] for p in finder.push(row[None]) if gate.passes(p, 1)]
    assert [(round(peak.time * 32, 1), peak.decided) for peak in peaks] == [(99.2, 102)]
