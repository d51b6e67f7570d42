"""BrainVision's header and marker files. Written here, as no library appends to them."""

from brainsonfire.eeg import Movement
from brainsonfire.sessions._manifest import Block

HEADER, DATA, MARKERS = "eeg.vhdr", "eeg.eeg", "eeg.vmrk"
SAMPLE_TYPE = "<f4"
MARKER_GROUPS = {"hit": "Response", "note": "Stimulus", "decision": "Comment"}
SIMULATED_COMMENT = "; Simulated EEG"
"""A line of the header, so that the files say so wherever they are copied to."""


def marker_preamble(stem: str = "eeg") -> str:
    return f"""\
Brain Vision Data Exchange Marker File, Version 1.0

[Common Infos]
Codepage=UTF-8
DataFile={stem}.eeg

[Marker Infos]
"""


def header(block: Block, stem: str = "eeg") -> str:
    """`stem` is the name of the three files, without their endings."""

    def escaped(name: str) -> str:
        return " ".join(name.split()).replace(",", r"\1")

    channels = block.channel_layout()
    comment = f"{SIMULATED_COMMENT}\n" if block.simulated else ""
    listed = "".join(
        f"Ch{number}={escaped(channel.name)},,{channel.microvolts!r},\u00b5V\n"
        for number, channel in enumerate(channels, 1)
    )
    return f"""\
Brain Vision Data Exchange Header File Version 1.0
{comment}
[Common Infos]
Codepage=UTF-8
DataFile={stem}.eeg
MarkerFile={stem}.vmrk
DataFormat=BINARY
DataOrientation=MULTIPLEXED
NumberOfChannels={len(channels)}
SamplingInterval={1e6 / block.sfreq!r}

[Binary Infos]
BinaryFormat=IEEE_FLOAT_32

[Channel Infos]
{listed}"""


def marker_name(kind: str, lane: str, block: Block) -> str:
    """`left` or `right`; in a block played by EEG, also `note_left`, `decision_left` and so on.

    There, only true strokes get the plain names, so that nothing else is mistaken for them.
    A melody's steps are decisions too.
    """
    is_plain = kind == "hit" or (kind == "note" and not block.live)
    return str(lane) if is_plain else f"{kind}_{lane}"


def movement_marker(number: int, kind: str, movement: Movement, block: Block) -> str:
    """MNE shows it as `Response/left` for a hit, and as `Stimulus/left` for a note."""
    position, size = round(movement.time * block.sfreq) + 1, round(movement.duration * block.sfreq)
    name = marker_name(kind, movement.lane, block)
    return f"Mk{number}={MARKER_GROUPS[kind]},{name},{position},{size},0\n"


def break_marker(number: int, sample: int) -> str:
    return f"Mk{number}=BAD,break,{sample + 1},1,0\n"
