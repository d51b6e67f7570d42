"""Slow potentials, seen through matched filters that are whitened in space and time.

A window x is a template s, the potential that comes with a stroke, plus noise of covariance C. The
linear filter that best tells s from the noise is the matched filter, and its output is the feature:

    w = C^-1 s,    feature = w . x / sqrt(w . C w)

C comes from every frame of training, once the strokes are taken out (`_window_covariance`). s is
first the mean window m (`_responses`), but that is mostly noise. So s = B a is refitted from a few
spatial sources B, whose time courses a are smooth (`_matched_filters`; D takes second differences):

    a = argmin (m - B a) . C^-1 (m - B a) + lambda |D a|^2
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, linalg, sparse

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding.signal import (
    Average,
    Fir,
    Run,
    butterworth,
    last_of_each_frame,
    whitener,
)
from brainsonfire.eeg import Iir

RANKS = (2, 4, 10)
"""Spatial components in each template. Few suit a focal potential, many a complex response."""
EARLY_FRAMES = 3
"""A second set of templates ends this much sooner, and so tells that a stroke is still to come."""
_LOW_PASS = (1, 14.0)
"""Order and Hz, before the step down to 32 Hz. A steeper one would delay the ramp."""
_FLATTEN = np.array([[1, -0.8, 0, 1, 0, 0]])
"""x[t] - 0.8 x[t-1], which evens out the 1/f spectrum, lest drift rule the whitening."""
_SHRINKAGE = 0.01
"""Of the median variance, added to each direction's, so that near-silent ones are not blown up."""
_MOST_DIMENSIONS = 2400
"""Window x components. Solving for more, as with a 256-channel cap, would take too long."""
_TAPER_FRAMES = 40.0
"""C fades by 1/e over this lag. Long lags are measured least well, and this keeps C invertible."""
_LOADING = 0.005
"""Added to C's diagonal, in units of a whitened frame's power, for the same reason."""
_RIDGE = 0.01
"""Of a lag's count. In a steady rhythm, regression alone cannot tell one stroke from the next."""
_CONTEXT = 0.5
"""The plain average's share of a template; the rest is the response without its neighbours."""
_SMOOTHNESS = 15.0
"""lambda in the formula above, without a unit. Potentials are smooth, and noise is not."""
_BLUR_FRAMES = 2.0
"""The Gaussian's width with which a template is smoothed before its sources are sought."""
_BURST_FRAMES = 8.0
"""A quarter of a second, about a blink: the memory of the power by which bursts are scaled down."""
_GAIN_FRAMES = 640.0
"""20 s: the memory of the usual power. Slower than any stroke, and faster than gel dries."""
_GAIN_RANGE = (0.25, 2.0)
"""Times training's power. Beyond it, a frame is a dropout or a burst, not a change of gain."""


def _start_frames() -> Callable[[Floats], Floats]:
    low_pass, flatten = Iir(butterworth(*_LOW_PASS)), Iir(_FLATTEN)
    return lambda fast: flatten(last_of_each_frame(low_pass(fast)))


def slow_frames(run: Run) -> Floats:
    if "slow" not in run.cache:
        run.cache["slow"] = _start_frames()(run.fast).astype(np.float32)
    return run.cache["slow"]


def _start_levelling() -> Callable[[Floats], Floats]:
    """Follows slow changes of gain, and scales bursts down to the usual power."""
    burst, gain = Average(_BURST_FRAMES, 1.0), Average(_GAIN_FRAMES)

    def level(frames: Floats) -> Floats:
        if len(frames) == 1:  # the same in plain numbers, which live is ten times quicker
            now = burst(float(np.vdot(frames, frames)) / frames.size)
            typical = math.exp(gain(math.log(min(max(now, _GAIN_RANGE[0]), _GAIN_RANGE[1]))))
            return frames / math.sqrt(max(now, typical))
        power = burst.of_all(np.einsum("fc,fc->f", frames, frames) / frames.shape[1])
        usual = np.exp(gain.of_all(np.log(np.clip(power, *_GAIN_RANGE))))
        return frames / np.sqrt(np.maximum(power, usual))[:, None].astype(frames.dtype)

    return level


@dataclass(frozen=True)
class SlowView:
    whitening: Floats
    filters: Floats
    """(window, components, templates x ranks). The templates: each contrast, then each early."""

    def start(self) -> Callable[[Floats], Floats]:
        frames, level, weigh = _start_frames(), _start_levelling(), Fir(self.filters)
        return lambda fast: weigh(level(frames(fast) @ self.whitening))

    def of_run(self, run: Run) -> Floats:
        whitened = slow_frames(run) @ self.whitening.astype(np.float32)
        return Fir(self.filters)(_start_levelling()(whitened))


def fit_slow_view(
    runs: Sequence[Run],
    labels: Sequence[Ints],
    contrasts: Floats,
    basis: Floats,
    to_cortex: Floats | None = None,
) -> SlowView:
    """`labels` are those of each run's trials; `contrasts` is (contrasts, classes).

    The view sees only the mixtures of channels in `basis`. With `to_cortex`, the templates'
    sources are sought in what that (channels, channels) matrix keeps of them.
    """
    length = runs[0].timing.window
    frames = np.concatenate([slow_frames(run) for run in runs]) @ basis.astype(np.float32)
    whitening = basis @ _robust_whitening(frames)[:, -(_MOST_DIMENSIONS // length) :]
    series = [_start_levelling()(slow_frames(run) @ whitening.astype(np.float32)) for run in runs]
    responses, noise = _responses(
        series, [run.ends for run in runs], labels, contrasts.shape[1], length
    )
    longer = np.tensordot(contrasts, responses, 1)
    templates = np.concatenate([longer[:, EARLY_FRAMES:], longer[:, :length]])
    likely = templates
    if to_cortex is not None:
        likely = templates @ (np.linalg.pinv(whitening) @ to_cortex @ whitening)
    filters = _matched_filters(templates, _main_sources(likely), _window_covariance(noise, length))
    return SlowView(whitening, filters.reshape(length, -1, filters.shape[1]))


def _responses(
    series: Sequence[Floats],
    ends: Sequence[Ints],
    labels: Sequence[Ints],
    classes: int,
    length: int,
) -> tuple[Floats, list[Floats]]:
    """What a movement looks like, as (classes, early frames + window, components), and the noise.

    A plain average also holds the stroke before it, which helps on songs of the same rhythm and
    harms on others. So it is blended with the response alone, which regression takes apart.
    """
    before = max(length // 2, EARLY_FRAMES)
    lags = np.arange(1 - length - before, length)
    rows, columns, first = [], [], 0
    for frames, of_run, kinds in zip(series, ends, labels):
        at = of_run[:, None] + lags
        inside = (at >= 0) & (at < len(frames))
        rows.append(first + at[inside])
        columns.append((kinds[:, None] * len(lags) + np.arange(len(lags)))[inside])
        first += len(frames)
    cells = np.concatenate(rows), np.concatenate(columns)
    design = sparse.csr_array((np.ones(len(cells[0])), cells), (first, classes * len(lags)))
    gram = (design.T @ design).toarray()
    joined = np.concatenate(series)
    sums, counts = design.T @ joined, np.diag(gram) + 1e-3
    alone = np.linalg.solve(gram + _RIDGE * np.diag(counts), sums)
    solved = (1 - _CONTEXT) * alone + _CONTEXT * sums / counts[:, None]
    noise = (joined - design @ alone).astype(np.float32)
    return (
        solved.reshape(classes, len(lags), -1)[:, before - EARLY_FRAMES : before + length],
        np.split(noise, np.cumsum([len(frames) for frames in series])[:-1]),
    )


def _robust_whitening(frames: Floats) -> Floats:
    """Scaled so that a typical frame has unit power."""
    whitening = whitener(frames.T @ frames / len(frames), _SHRINKAGE)
    power = np.mean((frames @ whitening.astype(np.float32)) ** 2, axis=1)
    return whitening / np.sqrt(max(np.median(power), 1e-3))


def _window_covariance(series: Sequence[Floats], length: int) -> Floats:
    """Of a flattened window. Noise is taken as stationary, so every frame helps at every lag."""
    width = series[0].shape[1]
    gap = np.zeros((length, width), np.float32)
    joined = np.concatenate([part for rows in series for part in (rows, gap)])
    count = sum(map(len, series))
    taper = np.exp(-np.arange(length, dtype=np.float32) / _TAPER_FRAMES) / count
    lagged = _lagged_products(joined, length) * taper[:, None, None]
    by_lag = np.array([*(matrix.T for matrix in lagged[:0:-1]), *lagged])
    steps = np.arange(length)
    blocks = by_lag[steps[:, None] - steps + length - 1]
    covariance = blocks.transpose(0, 2, 1, 3).reshape(length * width, -1)
    covariance[np.diag_indices_from(covariance)] += _LOADING
    return covariance


def _lagged_products(frames: Floats, lags: int) -> Floats:
    """frames[lag:].T @ frames[:-lag] for each lag. By blocks of FFTs, it is much quicker."""
    size = 2 ** (4 * lags).bit_length()
    step = size - lags
    blocks = -(-len(frames) // step)
    padded = np.pad(frames, ((0, blocks * step + lags - len(frames)), (0, 0)))
    with_more = sliding_window_view(padded, size, axis=0)[::step].transpose(2, 0, 1)
    later, earlier = fft.rfft(with_more, axis=0), fft.rfft(with_more[:step], size, axis=0)
    return fft.irfft(later.transpose(0, 2, 1) @ earlier.conj(), size, axis=0)[:lags]


def _main_sources(templates: Floats) -> Floats:
    """(sources, components): the spatial patterns that hold most of the smoothed templates."""
    _, length, width = templates.shape
    blur = np.exp(-0.5 * ((np.arange(length)[:, None] - np.arange(length)) / _BLUR_FRAMES) ** 2)
    blurred = (blur / blur.sum(axis=1, keepdims=True)) @ templates
    return np.linalg.svd(blurred.reshape(-1, width), full_matrices=False)[2][: max(RANKS)]


def _matched_filters(templates: Floats, sources: Floats, covariance: Floats) -> Floats:
    """A class mean is mostly noise, so it is refitted as a few sources' smooth time courses."""
    _, length, width = templates.shape
    basis = np.kron(np.eye(length), sources.T).astype(np.float32)
    # With C = L L', everything is whitened by L, and only the few filters are taken back.
    both = np.hstack([basis, templates.reshape(len(templates), -1).T.astype(np.float32)])
    root = linalg.cholesky(covariance, lower=True, check_finite=False)
    both_whitened = linalg.solve_triangular(root, both, lower=True, check_finite=False)
    whitened, means = np.hsplit(both_whitened, [basis.shape[1]])
    gram, evidence = (whitened.T @ whitened).astype(float), means.T @ whitened
    bends = np.diff(np.eye(length), 2, axis=0)
    gram += _SMOOTHNESS * np.kron(bends.T @ bends, np.eye(len(sources)))
    filters = []
    for rank in RANKS:
        used = np.tile(np.arange(len(sources)) < rank, length)
        filters.append(
            whitened[:, used] @ np.linalg.solve(gram[used][:, used], evidence[:, used].T)
        )
    stacked = np.stack(filters, axis=2).reshape(length * width, -1).astype(np.float32)
    stacked /= np.maximum(np.linalg.norm(stacked, axis=0), 1e-9)  # to unit spread in the noise
    filters_of_window = linalg.solve_triangular(root.T, stacked, check_finite=False)
    return filters_of_window.astype(float)
