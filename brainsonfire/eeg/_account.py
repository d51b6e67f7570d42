"""What the user is told of a signal's filters, reference and projections."""

from collections.abc import Sequence

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.eeg._channels import Role, indices
from brainsonfire.eeg._recording import Recording

# Filters outside this band leave the decoder's input as it is. An amplifier's usual coupling
# (0.016 Hz) lies below it, and the decoder works at 128 samples a second.
_DECODED_HZ = 0.02, 64.0
_TAKES_SLOW_WAVES_HZ = 0.3  # the wave before a stroke builds up over about a second
_PIECE_SECONDS = 20  # resolves 0.05 Hz
_FEWEST_PIECES, _MOST_PIECES = 2, 4  # enough for an average, and quick to read
_SLOW_HZ, _FASTER_HZ = (0.04, 0.16), ((0.5, 1.0), (1.0, 3.0), (4.0, 7.0))
# EEG has more power the slower it is, and white noise has the same everywhere. Only a filter
# leaves the slow band with as little as this share of a faster one's.
_LEAST_SLOW_SHARE = 0.15
_LEAST_SHARE_OF_ONE = 0.03  # a single channel's estimate varies far more by chance
_FLAT_POWER = 1e-6  # only rounding gives less
_SPECTRUM_RATE_HZ = 64  # samples are averaged down to about this rate, for speed
_EXCERPTS, _EXCERPT_SAMPLES = 8, 64  # from all over a signal, to see whether a channel ever moves
_SAME_REFERENCE = "A model needs the same reference in training and in play; another costs hits."


def processing_in_words(recording: Recording) -> list[str]:
    """What was done to the signal that a live stream may not share. Empty if nothing was."""
    done, said = recording.processing, []
    filters = []
    if done.highpass_hz > _DECODED_HZ[0]:
        filters.append(f"a high-pass at {done.highpass_hz:.3g} Hz")
    if 0 < done.lowpass_hz < min(_DECODED_HZ[1], 0.99 * recording.sfreq / 2):
        filters.append(f"a low-pass at {done.lowpass_hz:.3g} Hz")
    filters += done.other_filters
    if filters:
        said.append(f"It was filtered, with {' and '.join(filters)}.")
    if done.highpass_hz >= _TAKES_SLOW_WAVES_HZ:
        said.append("That removes slow waves which the decoder relies on.")
    elif lacking := without_slow_waves(recording):
        most = 2 * len(lacking) > len(indices(recording.channels, Role.EEG))
        where = "" if most else f" on {', '.join(lacking)}"
        said.append(
            f"Its slow waves, which the decoder relies on, are missing{where}: a high-pass or "
            "band-pass filter that it does not declare seems to have removed them."
        )
    if said:
        said = [
            f"{' '.join(said)} Unless the amplifier did this, figures will not hold in play, since "
            "most offline filters look ahead in time. Use the unfiltered recording."
        ]
    if done.projections:
        said.append(
            f"Projections were applied to it ({', '.join(done.projections)}), which a live stream "
            "will lack. Use the recording without them."
        )
    if done.rereferenced:
        said.append(f"It was given a new reference. {_SAME_REFERENCE}")
    return said


def processing_cautions(recordings: Sequence[Recording]) -> list[str]:
    """What was done to the signals, said once for all the recordings that share it."""
    names: dict[str, list[str]] = {}
    for recording in recordings:
        for remark in processing_in_words(recording):
            names.setdefault(remark, []).append(recording.name)
    return [f"{', '.join(these)}: {remark}" for remark, these in names.items()]


def flat_in_words(recording: Recording) -> list[str]:
    """Name the EEG channels that stand still while the others move."""
    columns, count = indices(recording.channels, Role.EEG), recording.n_samples
    starts = range(0, count, count // _EXCERPTS + 1)
    excerpts = [recording.read(at, min(at + _EXCERPT_SAMPLES, count)) for at in starts]
    spread = np.ptp(np.nan_to_num(np.concatenate(excerpts)[:, columns]), axis=0)
    flat = [recording.channels[column].name for column in np.compress(spread == 0, columns)]
    if not 0 < 2 * len(flat) < len(columns):
        return []
    return [f"Flat, so either dead or the reference: {', '.join(flat)}. {_SAME_REFERENCE}"]


def without_slow_waves(recording: Recording) -> list[str]:
    """The EEG channels whose spectrum shows a high-pass. None if it is too short to tell."""
    columns = indices(recording.channels, Role.EEG)
    length = round(_PIECE_SECONDS * recording.sfreq)
    pieces = [
        stretch.part(first, first + length)
        for _, stretch in recording.stretches()
        for first in range(0, stretch.n_samples - length + 1, length)
    ]
    if len(pieces) < _FEWEST_PIECES or not columns:
        return []
    slow, *faster = np.mean(
        [_band_powers(p, columns) for p in pieces[:: len(pieces) // (_MOST_PIECES + 1) + 1]], axis=0
    )
    strongest = np.max(faster, axis=0)
    shares = {
        recording.channels[column].name: slow[index] / strongest[index]
        for index, column in enumerate(columns)
        if strongest[index] > _FLAT_POWER
    }
    if shares and np.median(list(shares.values())) < _LEAST_SLOW_SHARE:
        return list(shares)
    return [name for name, share in shares.items() if share < _LEAST_SHARE_OF_ONE]


def _band_powers(piece: Recording, columns: list[int]) -> Floats:
    """(bands, channels): the typical power in the slow band and in each faster one."""
    step = max(1, int(piece.sfreq // _SPECTRUM_RATE_HZ))
    whole = piece.read(0, piece.n_samples // step * step)
    with np.errstate(invalid="ignore"):  # a lost sample may be infinite
        averaged = whole.reshape(-1, step, whole.shape[1]).mean(axis=1, dtype=float)[:, columns]
    scales = [piece.channels[column].microvolts for column in columns]
    samples = np.nan_to_num(averaged * scales, posinf=0, neginf=0)
    tapered = (samples - samples.mean(axis=0)) * np.hanning(len(samples))[:, None]
    power = np.abs(np.fft.rfft(tapered, axis=0)) ** 2
    hertz = np.fft.rfftfreq(len(samples), step / piece.sfreq)
    bands = (_SLOW_HZ, *_FASTER_HZ)
    return np.array([np.median(power[(a <= hertz) & (hertz <= b)], axis=0) for a, b in bands])
