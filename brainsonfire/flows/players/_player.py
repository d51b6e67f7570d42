"""Who plays, and how. The command line, the menu, calibration and the demo all make a `Player`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind, Skill, TruthKind


@dataclass(frozen=True, kw_only=True)
class Player:
    """All that was asked for one player. It is checked when it is made, and holds nothing open.

    An option that cannot apply to the input is refused here, so that none is ever dropped.
    """

    input: InputKind
    settings: Settings
    """They name this player's stream, MIDI port and socket."""
    participant: str = ""
    """A code that the user gave. Without one, it comes from the recording or the model."""
    session: Path | None = None
    """The session whose model decodes. By default it is the newest that suits."""
    record: Path | None = None
    """The session to which each song is added."""
    truth: TruthKind | None = None
    assist: bool = False
    command: tuple[str, ...] = ()
    """An outside decoder's program and its arguments, which runs while this player is open.
    Whoever takes it from a file must ask the user first."""
    headset: str | None = None
    """A BrainFlow board, which is connected when the player is opened."""
    simulated: bool = False
    """A simulated person, with a simulated cap and pads, stands in for the volunteer."""
    markers: bool = False
    monitor: bool = False
    """Whether the operator's window opens on this player's EEG."""
    difficulty: str | None = None
    skill: Skill | None = None
    """How well the computer plays. By default it is perfect."""
    is_second: bool = False
    input_ms: float | None = None
    """In place of `offsets.input_ms`."""
    config: str | None = None
    """The file of this player's own settings, which their child processes must read too."""

    def __post_init__(self) -> None:
        by_eeg, option = self.input == InputKind.EEG, self.option
        needs_eeg = f"goes with {'--versus' if self.is_second else '--input'} eeg."
        if self.assist and not by_eeg:
            raise BofError(f"{option('assist')} {needs_eeg} For a socket, give it to `bof decode`.")
        if self.truth and self.input not in (InputKind.EEG, InputKind.SOCKET):
            raise BofError(f"{option('truth')} {needs_eeg.removesuffix('.')} or socket.")
        if self.skill and self.input != InputKind.AUTO:
            raise BofError(f"{option('skill')} {needs_eeg.removesuffix('eeg.')}auto.")
        if self.command and self.input != InputKind.SOCKET:
            raise BofError("A decoder's command goes with the socket as the input.")
        needs_decoder = f"{needs_eeg.removesuffix('.')} or imagery."
        if self.session and not self.is_decoded:
            raise BofError(
                f"{option('session')} names a model, so it {needs_decoder} "
                f"To record, give {option('record')}."
            )
        if self.record and self.input == InputKind.AUTO:
            raise BofError(f"{option('record')} goes with any input but auto.")
        if self.headset and not (self.wears_cap or self.markers):
            raise BofError(f"Without {option('record')}, {option('headset')} {needs_decoder}")
        if self.simulated and (self.headset or self.truth):
            raise BofError(
                "--simulate brings its own amplifier and pads. "
                f"Leave {option('headset' if self.headset else 'truth')} out."
            )
        if self.participant:
            from brainsonfire.sessions import check_code  # keyboard play starts without this

            check_code(self.participant)

    def option(self, name: str) -> str:
        """How this player's option is spelled on the command line."""
        return f"--versus-{name}" if self.is_second else f"--{name}"

    @property
    def is_decoded(self) -> bool:
        """Whether a decoder of the game's own plays: drum strokes by EEG, or imagined hands."""
        return self.input in (InputKind.EEG, InputKind.IMAGERY)

    @property
    def has_outside_decoder(self) -> bool:
        """Whether the program on the socket is measured as a decoder, and does not merely play."""
        is_measured = self.record or self.truth or self.simulated or self.command
        return self.input == InputKind.SOCKET and bool(is_measured)

    @property
    def wears_cap(self) -> bool:
        """Whether an EEG stream is read as this player's, to decode it or to record it."""
        return self.is_decoded or self.has_outside_decoder or self.record is not None

    @property
    def hands(self) -> InputKind | None:
        """The keyboard, pads or controller, if one is read for hits or for the true strokes."""
        kinds = InputKind.KEYBOARD, InputKind.MIDI_DRUMS, InputKind.GAMEPAD
        return next((kind for kind in kinds if kind in (self.input, self.truth)), None)

    @property
    def is_demo(self) -> bool:
        """A simulated player by EEG, who has no model yet and so trains one first."""
        return self.simulated and self.input == InputKind.EEG and not self.session

    def on_stream(self, name: str) -> Self:
        return replace(self, settings=self.settings.changed("eeg", stream=name))
