"""What it takes to make a song's decisions again: the decoder's notes, and playing them back.

The decoder starts afresh at each recorded song. It stores its model and alignment in the block,
and names its first sample by a checksum, since it reads the stream through an inlet of its own.
"""

import zlib
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from pathlib import Path

import numpy as np

from brainsonfire._base import Floats, Say, replace_file
from brainsonfire.decoding import Decision, Decoder, FittedModel, load_aligned, model_bytes
from brainsonfire.decoding.signal import Alignment
from brainsonfire.eeg import Recording
from brainsonfire.errors import BofError
from brainsonfire.protocol import DecoderMessage
from brainsonfire.sessions import MANIFEST, DecoderStart, DecoderTuning, Session, StoredBlock

_SEARCH_SECONDS = 2.0  # around the first sample's stamp; the two inlets' clocks differ by far less


def _checksum(row: Floats) -> int:
    return zlib.crc32(np.asarray(row, "<f4").tobytes())


class DecoderLog:
    """Makes the `decoder` and `tuning` messages, which the game records."""

    def __init__(self, block: Path, say: Say) -> None:
        self._block, self._say = block, say
        self._tuning: tuple[float, list[float]] | None = None

    def started(
        self, model: FittedModel, alignment: Alignment | None, first_row: Floats, stamp: float
    ) -> DecoderMessage:
        self._tuning = None
        names = (f"decoder-{number}.npz" for number in count(1))
        name = next(name for name in names if not (self._block / name).exists())
        try:
            replace_file(self._block / name, model_bytes(model, alignment))
        except BofError as error:  # play matters more than repeating it
            self._say(str(error))
        return {"event": "decoder", "time": stamp, "state": name, "checksum": _checksum(first_row)}

    def tuned(
        self, sample: int, sensitivity: float, notes: Sequence[float]
    ) -> Iterator[DecoderMessage]:
        """A message if they have changed. They hold from this many samples after the start."""
        if self._tuning != (tuning := (sensitivity, list(notes))):
            self._tuning = tuning
            yield {
                "event": "tuning",
                "sample": sample,
                "sensitivity": sensitivity,
                "notes": tuning[1],
            }


def played_block(file: Path) -> StoredBlock | None:
    """The block that this file belongs to, if it was played by EEG."""
    folder = file.resolve().parent
    if file.is_file() and (folder.parent / MANIFEST).is_file():
        session = Session(folder.parent)
        for block in session.manifest.blocks:
            has_own_log = block.live and not (block.imported or block.live.outside)
            if block.name == folder.name and has_own_log:
                stored = session.read_block(block)
                return stored if stored.decoder_log else None
    return None


def decode_again(stored: StoredBlock) -> Iterator[Decision]:
    """Every frame's decision as it was made in play, on the block's own time."""
    signal = stored.signal
    starts: list[tuple[int, str, list[DecoderTuning]]] = []
    for event in stored.decoder_log:
        if isinstance(event, DecoderStart):
            starts.append((_first_sample(signal, event.time, event.checksum), event.state, []))
        elif starts:
            starts[-1][2].append(event)
    if missing := [name for _, name, _ in starts if not (stored.folder / Path(name).name).exists()]:
        raise BofError(
            f"{signal.name} cannot be decoded as it was played: its copy of the model, "
            f"{missing[0]}, is gone, as after `bof erase` of the model's owner. "
            "Add --afresh to decode it with this session's own model."
        )
    ends = [first for first, _, _ in starts[1:]] + [signal.n_samples]
    for (first, state, tunings), end in zip(starts, ends):
        model, alignment = load_aligned(stored.folder / Path(state).name)
        decoder = Decoder(model, signal.sfreq, signal.channels, signal.name, alignment)
        edges = [min(first + tuning.sample, end) for tuning in tunings]
        offset = first / signal.sfreq
        for tuning, (start, stop) in zip(tunings, pairwise([*edges, end])):
            decoder.sensitivity, decoder.notes = tuning.sensitivity, tuning.notes
            for chunk in signal.part(start, stop).chunks():
                for made in decoder.push(chunk):
                    yield made._replace(time=offset + made.time, newest=offset + made.newest)


def _first_sample(signal: Recording, near: float, checksum: int) -> int:
    first = max(0, round((near - _SEARCH_SECONDS) * signal.sfreq))
    end = min(signal.n_samples, round((near + _SEARCH_SECONDS) * signal.sfreq))
    rows = enumerate(signal.read(first, end), first)
    if not (found := [sample for sample, row in rows if _checksum(row) == checksum]):
        raise BofError(
            f"{signal.name} lacks the sample at which the decoder started, near {near:.0f} s. "
            "Add --afresh to decode it from its beginning."
        )
    return min(found, key=lambda sample: abs(sample - near * signal.sfreq))
