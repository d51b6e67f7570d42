"""What the user is told of a signal's filters, reference and projections."""

from collections.abc import Sequence

import numpy as np

from brainsonfire.eeg._channels import Role, indices
from brainsonfire.eeg._recording import Recording

# Filters outside this band leave the decoder's input as it is. An amplifier's usual coupling
# (0.016 Hz) lies below it, and the decoder works at 128 samples a second.
_DECODED_HZ = 0.02, 64.0
_TAKES_SLOW_WAVES_HZ = 0.3  # the wave before a stroke builds up over about a second
_PIECE_SECONDS = 20  # resolves 0.05 Hz
_MOST_PIECES, _MOST_CHANNELS = 4, 16  # enough for a median, and quick to read
_SLOW_HZ, _FASTER_HZ = (0.04, 0.16), ((1.0, 3.0), (4.0, 7.0))
# EEG has more power the slower it is, and white noise has the same everywhere. Only a filter
# leaves the slow band with as little as this share of a faster one's.
_LEAST_SLOW_SHARE = 0.15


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
    elif lacks_slow_waves(recording):
        said.append(
            "Its slow waves, which the decoder relies on, are missing: a high-pass or band-pass "
            "filter that it does not declare seems to have removed them."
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
        said.append("It was given a new reference. The decoder takes its own in place of that.")
    return said


def processing_cautions(recordings: Sequence[Recording]) -> list[str]:
    """What was done to the signals, said once for all the recordings that share it."""
    names: dict[str, list[str]] = {}
    for recording in recordings:
        for remark in processing_in_words(recording):
            names.setdefault(remark, []).append(recording.name)
    return [f"{', '.join(these)}: {remark}" for remark, these in names.items()]


def lacks_slow_waves(recording: Recording) -> bool:
    """Whether the spectrum shows a high-pass. False if no stretch is long enough to tell."""
    eeg = indices(recording.channels, Role.EEG)
    columns = eeg[:: len(eeg) // _MOST_CHANNELS + 1]
    length = round(_PIECE_SECONDS * recording.sfreq)
    pieces = [
        stretch.part(first, first + length)
        for _, stretch in recording.stretches()
        for first in range(0, stretch.n_samples - length + 1, length)
    ]
    hertz = np.fft.rfftfreq(length, 1 / recording.sfreq)
    shares = []
    for piece in pieces[:: len(pieces) // (_MOST_PIECES + 1) + 1]:
        samples = piece.microvolts(columns)
        samples = samples[:, np.isfinite(samples).all(axis=0)]
        tapered = (samples - samples.mean(axis=0)) * np.hanning(length)[:, None]
        power = np.abs(np.fft.rfft(tapered, axis=0)) ** 2
        slow, *faster = (
            np.median(power[(low <= hertz) & (hertz <= high)], axis=0)
            for low, high in (_SLOW_HZ, *_FASTER_HZ)
        )
        strongest = np.max(faster, axis=0)
        alive = np.ptp(samples, axis=0) * strongest > 0
        shares += (slow[alive] / strongest[alive]).tolist()
    return bool(shares) and bool(np.median(shares) < _LEAST_SLOW_SHARE)
