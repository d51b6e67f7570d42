"""Holding a recipe to the brain: the mixtures of channels that it may look at.

What goes with the strokes is measured in the slow waves and in each band's power, each time on two
halves of the trials. The halves' sum is the response, and their difference is its error (the
plus-minus average). Patterns that stand out from that error go through `separate`, and the
artefacts among them are projected out.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy import fft

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding.recipes._band_view import BANDS_HZ, class_covariances
from brainsonfire.decoding.recipes._slow_view import slow_frames
from brainsonfire.decoding.signal import (
    HeadModel,
    Run,
    blind_to,
    burst_weights,
    clear_patterns,
    cortex_estimator,
    cortex_filters,
    cut_epochs,
    eye_patterns,
    separate,
    whitener,
)

HAND_CONTRASTS = np.array([[0.5, 0.5], [-0.5, 0.5]])
"""Over left and right: what the hands share, and how they differ."""
_FRAMES_AFTER = 8
"""An artefact's pattern is measured up to 250 ms past the window, where it is often largest."""
_SLOW_SHARE = 0.5
"""Of an epoch's frequencies, the lower half (up to 8 Hz) is kept: the rest is mostly noise."""
_LOUD_EPOCH = 2.0
"""Times the median power. A louder epoch, as with a blink, is scaled down to this."""
_SHRINKAGE = 0.01
"""Of the median variance, added to each direction's, so that near-silent ones are not blown up."""
_RHYTHM_SOURCES = 10
"""The mixtures of channels in which mu and beta power are sought. More let in the visual alpha."""

SeenIn = Literal["slow waves", "band power"]


class Response(NamedTuple):
    """Something that goes with the strokes."""

    pattern: Floats
    """Its size at each channel, in arbitrary units."""
    seen_in: SeenIn
    clarity: float
    """How many times larger it is than the error of its measurement."""


class BrainOnly(NamedTuple):
    slow: Floats
    """(channels, fewer): the mixtures that the slow waves may be read from."""
    to_cortex: Floats
    """(channels, channels): from a mean slow wave to the cortex's likely part in it."""
    bands: list[Floats]
    """For each band, the mixtures that its power may be read from."""
    artefacts: list[Response]
    """What those mixtures are blind to, besides the eyes."""
    brain: list[Response]
    """What nothing but the sensorimotor cortex explains."""


class _Measurement(NamedTuple):
    seen_in: SeenIn
    halves: Floats
    """(2, directions, any): the same response, from each half of the trials."""
    whitening: Floats
    """(channels, directions), under which the background is alike in all directions."""


def hold_to_the_brain(
    runs: Sequence[Run], labels: Sequence[Ints], contrasts: Floats, eyes: Floats, head: HeadModel
) -> BrainOnly:
    """`labels` are those of each run's trials, and `contrasts` is (contrasts, classes).

    `eyes` is (channels, patterns). Channels without a known place are not used.
    """
    basis = blind_to(np.hstack([eyes, np.eye(len(eyes))[:, ~head.placed]]))
    measurements = [_slow_response(runs, labels, contrasts, basis)]
    measurements += [
        _power_response(runs, labels, contrasts, basis, band) for band in range(len(BANDS_HZ))
    ]
    found = [separate(clear_patterns(m.halves), m.whitening, head) for m in measurements]
    slow, *bands = (
        np.linalg.qr(measured.whitening @ blind_to(parts.artefacts))[0]
        for measured, parts in zip(measurements, found)
    )
    return BrainOnly(
        slow,
        cortex_estimator(found[0], measurements[0].whitening, head),
        [cortex_filters(band, head, _RHYTHM_SOURCES) for band in bands],
        [r for m, parts in zip(measurements, found) for r in _on_the_scalp(parts.artefacts, m)],
        [r for m, parts in zip(measurements, found) for r in _on_the_scalp(parts.brain, m)],
    )


def channel_cleaning(
    runs: Sequence[Run], names: Sequence[str], head: HeadModel, with_rhythms: bool
) -> Floats:
    """(channels, channels): for a classifier that takes channels, those held to the brain."""
    eyes = eye_patterns(runs, names)
    held = hold_to_the_brain(runs, [run.hands for run in runs], HAND_CONTRASTS, eyes, head)
    unplaced = np.eye(len(eyes))[:, ~head.placed]
    basis = blind_to(np.column_stack([eyes, unplaced, *(a.pattern for a in held.artefacts)]))
    if with_rhythms:
        basis = cortex_filters(basis, head, _RHYTHM_SOURCES)
    # Back from the mixtures to what the cortex would have put on each channel.
    cortex = head.cortex_as_recorded
    return basis @ np.linalg.solve(basis.T @ cortex @ basis, basis.T @ cortex)


def _slow_response(
    runs: Sequence[Run], labels: Sequence[Ints], contrasts: Floats, basis: Floats
) -> _Measurement:
    """Each contrast's mean epoch, whitened in space and in time."""
    spectra = np.concatenate([_slow_spectra(run) for run in runs]) @ basis.astype(np.float32)
    power = np.mean(spectra**2, axis=(1, 2), keepdims=True)
    spectra *= np.sqrt(burst_weights(power, _LOUD_EPOCH))

    classes = np.concatenate(labels)
    shares = np.zeros((2, contrasts.shape[1], len(classes)), np.float32)  # half, class, trial
    for label in np.unique(classes):
        for half in range(2):
            members = np.flatnonzero(classes == label)[half::2]
            shares[half, label, members] = 1 / max(len(members), 1)
    means = np.tensordot(shares, spectra, 1)

    noise = spectra - means.mean(axis=0)[classes]
    rows = noise.reshape(-1, noise.shape[2])
    whitening = whitener(rows.T @ rows / len(rows), _SHRINKAGE)
    by_frequency = np.sqrt(np.mean((noise @ whitening.astype(np.float32)) ** 2, axis=(0, 2)))
    responses = np.einsum("kc,hcfd->hkfd", contrasts, means) @ whitening
    responses /= np.maximum(by_frequency, 1e-9)[:, None]
    halves = responses.reshape(2, -1, whitening.shape[1]).transpose(0, 2, 1)
    return _Measurement("slow waves", halves, basis @ whitening)


def _slow_spectra(run: Run) -> Floats:
    """(trials, frequencies, channels). Unlike samples, frequencies have independent noise."""
    if "slow spectra" not in run.cache:
        # A cut-out trial, which is a run of one window, has nothing after it.
        after = _FRAMES_AFTER if run.frames > run.timing.window else 0
        frames = np.pad(slow_frames(run), ((0, after), (0, 0)))
        epochs, _ = cut_epochs(frames, run.ends, range(1 - run.timing.window, after + 1))
        kept = round(_SLOW_SHARE * epochs.shape[1])
        run.cache["slow spectra"] = fft.dct(epochs, axis=1, norm="ortho")[:, :kept]
    return run.cache["slow spectra"]


def _power_response(
    runs: Sequence[Run], labels: Sequence[Ints], contrasts: Floats, basis: Floats, band: int
) -> _Measurement:
    """Each contrast's change of the band's covariance, whitened."""
    overall, _ = class_covariances(runs, labels, band, contrasts, sustained=True)
    whitening, halves = basis @ whitener(basis.T @ overall @ basis, _SHRINKAGE), []
    for half in range(2):
        _, pairs = class_covariances(runs, labels, band, contrasts, sustained=True, half=half)
        halves.append(np.hstack([whitening.T @ (a - b) @ whitening for a, b in pairs]))
    return _Measurement("band power", np.array(halves), whitening)


def _on_the_scalp(patterns: Floats, measured: _Measurement) -> list[Response]:
    if not patterns.size:
        return []
    colouring, error = np.linalg.pinv(measured.whitening), np.sqrt(len(patterns))
    return [
        Response(pattern @ colouring, measured.seen_in, float(np.linalg.norm(pattern) / error))
        for pattern in patterns.T
    ]
