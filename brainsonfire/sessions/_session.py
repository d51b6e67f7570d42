"""A session folder: one participant's blocks, and the model trained on them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from functools import cache
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filelock import FileLock, Timeout

from brainsonfire import __version__
from brainsonfire.config import Settings
from brainsonfire.eeg import Channel, Movement, Recording, alerts_in_words
from brainsonfire.errors import BofError
from brainsonfire.sessions._block_reader import StoredBlock
from brainsonfire.sessions._block_writer import BlockWriter, delete_block_files
from brainsonfire.sessions._manifest import (
    IMPORT,
    MANIFEST,
    Block,
    ChannelEntry,
    Condition,
    Manifest,
    Status,
    as_condition,
)
from brainsonfire.sessions._models import model_names
from brainsonfire.sessions._movements import emg_lead, movement_times, true_strokes
from brainsonfire.sessions._person import Person, check_code, person_before_tags
from brainsonfire.sessions._register import new_person, remember_session

if TYPE_CHECKING:
    import mne

LOCK = ".lock"
SIMULATED_EEG = "simulated EEG"
"""The description of a simulated `Raw`, so that a model trained on it is labelled as simulated."""


class Session:
    """A session folder, opened for reading.

    The methods that take or return a `Block` are for the program's own use, and may change.
    """

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        if not (self.folder / MANIFEST).is_file():
            raise BofError(
                f"There is no session in {folder}. "
                "`bof calibrate`, `bof import` and `bof simulate --session` make one."
            )
        self.manifest = Manifest.read(self.folder / MANIFEST)
        self.unfinished = list(filter(self._is_unfinished, self.manifest.blocks))
        """Imported or simulated blocks whose writing was interrupted. They are never used."""
        self.remarks: list[str] = [
            f"{self.folder.name}/{block.name} is left out: its "
            + ("import" if block.source == IMPORT else "simulation")
            + " did not finish, so strokes may be missing from it."
            + " Import its file again." * (block.source == IMPORT)
            for block in self.unfinished
        ]
        """What the user should know of the session, and of the recordings read so far."""

    def _is_unfinished(self, block: Block) -> bool:
        if block.status != "open" or block.is_live_recording:
            return False
        try:
            return self.read_block(block).lacks_strokes()
        except BofError:  # it was stopped before all its files were there
            return True

    @property
    def participant(self) -> str:
        return self.manifest.participant

    @property
    def person(self) -> Person:
        code, tag = self.participant, self.manifest.participant_tag
        return person_before_tags(code, self.folder) if tag is None else Person(code, tag)

    @property
    def conditions(self) -> list[str]:
        return list(dict.fromkeys(block.condition for block in self.blocks))

    @property
    def simulated(self) -> bool:
        return any(block.simulated for block in self.blocks)

    @property
    def blocks(self) -> list[Block]:
        """The blocks that are neither set aside nor unfinished."""
        return [
            block
            for block in self.manifest.blocks
            if block.status != "set-aside" and block not in self.unfinished
        ]

    def read_block(self, block: Block) -> StoredBlock:
        return StoredBlock(self.folder / block.name, block)

    def to_mne(self, *conditions: str) -> list[mne.io.BaseRaw]:
        """The same blocks as `recordings`, as MNE `Raw` objects in volts.

        Strokes are annotated `left` and `right`, what is neither stroke nor rest `BAD_unusable`,
        and a gap in the signal `BAD_boundary`. Play by EEG adds `decision_left`, `note_left` and
        the same for the right.
        """
        from brainsonfire.sessions._to_mne import as_raw

        if not (blocks := self._of(list(map(as_condition, conditions)))):
            raise BofError(
                f"{self.folder} has no {' or '.join(conditions) or 'recorded'} blocks. "
                f"Its conditions are: {', '.join(self.conditions) or 'none'}."
                + "".join(f" {remark}" for remark in self.remarks)
            )
        raws = [
            as_raw(recording, self.read_block(block))
            for block, recording in zip(blocks, self.read(blocks))
            if recording.n_samples
        ]
        for raw in raws:
            raw.info["description"] = SIMULATED_EEG if self.simulated else None
        return raws

    def alerts_in_words(self) -> list[str]:
        """A remark for each block in use that has alerts."""
        recorded = (self.read_block(block) for block in self.blocks if block.is_live_recording)
        return [
            f"Alerts in {stored.signal.name}: {' '.join(alerts_in_words(stored.alerts))}"
            for stored in recorded
            if stored.alerts
        ]

    def labelled(self, *conditions: str) -> list[Block]:
        """The blocks of these conditions that can be trained on."""
        return [block for block in self.blocks if block.labelled and block.condition in conditions]

    def with_strokes(self, *conditions: str) -> list[Block]:
        """The labelled blocks that a drum model may learn from: no songs of long notes."""
        return [block for block in self.labelled(*conditions) if not block.long_notes]

    def recordings(self, *conditions: str) -> list[Recording]:
        """The blocks of these conditions (default: all) that were not set aside."""
        return self.read(self._of(conditions))

    def _of(self, conditions: Sequence[str]) -> list[Block]:
        return [block for block in self.blocks if block.condition in conditions or not conditions]

    def read(self, blocks: Sequence[Block]) -> list[Recording]:
        """These blocks as recordings, labelled with their movements."""
        lead = cache(self._emg_lead)
        return [movement_times(self.read_block(block), lead, self.remarks) for block in blocks]

    def strokes(self, stored: StoredBlock) -> list[Movement] | None:
        """The true strokes of a block played by EEG, if they are known."""
        return true_strokes(stored, cache(self._emg_lead))

    def _emg_lead(self) -> float:
        return emg_lead(map(self.read_block, self.labelled("real")))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's write lock. The operating system releases it if the process dies."""
    lock = FileLock(folder.resolve() / LOCK, timeout=0, is_singleton=True)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout as error:
        raise BofError(f"Another program is writing to {folder}. Let it finish.") from error
    except OSError as error:
        raise BofError(f"Cannot write to {folder}: {error.strerror}.") from error
    try:
        yield
    finally:
        lock.release()


class SessionWriter(Session):
    """Adds to a session. Get one from `writing`."""

    def __init__(self, folder: str | Path) -> None:
        super().__init__(folder)
        self._pending: list[BlockWriter] | None = None  # the blocks begun within `all_or_nothing`
        self._once_whole: dict[str, tuple[str, Status]] = {}  # by the block's name
        self.on_marked: Callable[[Block], None] | None = None
        """Is told when a block has been kept or set aside."""

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """Keep all the blocks that are begun within it, in one step at its end, or else none.

        After an error they are deleted. After a kill they stay open, and so are `unfinished`.
        Nested calls belong to the outermost.
        """
        if self._pending is not None:
            yield
            return
        self._pending = writers = list[BlockWriter]()
        try:
            yield
            for block in (writer.block for writer in writers):
                block.source, block.status = self._once_whole.get(
                    block.name, (block.source, "kept")
                )
            self.save()
        except BaseException:
            for writer in writers:
                writer.abandon()
                writer.block.status = "open"
            with suppress(BofError, OSError):  # whatever remains is open, and is not used
                self.delete_blocks([writer.block for writer in writers])
            raise
        finally:
            self._pending, self._once_whole = None, {}

    def once_whole(self, block: Block, source: str, status: Status) -> None:
        """Have `all_or_nothing` give this block a source and status of its own at the end."""
        self._once_whole[block.name] = source, status

    def delete_blocks(self, blocks: Sequence[Block]) -> None:
        """Delete unfinished blocks. Their files go first, which makes room on a full disk."""
        for block in blocks:
            delete_block_files(self.folder / block.name)
        self.manifest.blocks[:] = [block for block in self.manifest.blocks if block not in blocks]
        self.unfinished = [block for block in self.unfinished if block not in blocks]
        self.save()

    def begin_block(
        self,
        condition: Condition,
        source: str,
        sfreq: float,
        channels: Sequence[Channel],
        **more: Any,
    ) -> BlockWriter:
        """Add an open block to the session. `more` sets further fields of its `Block`."""
        taken = {block.name for block in self.manifest.blocks}
        names = (f"block-{number:02}" for number in count(1))
        name = next(n for n in names if n not in taken and not (self.folder / n).exists())
        block = Block(
            name=name,
            condition=condition,
            status="open",
            source=source,
            sfreq=sfreq,
            channels=[ChannelEntry(**channel._asdict()) for channel in channels],
            program_version=__version__,
            **more,
        )
        try:
            writer = BlockWriter(self.folder / name, block)
        except OSError as error:
            raise BofError(f"Cannot write to {self.folder}: {error.strerror}.") from error
        if self._pending is not None:
            self._pending.append(writer)
        self.manifest.blocks.append(block)
        self.save()
        return writer

    def change_person(self, person: Person) -> None:
        """Give the session to this person, and remember the code that it had."""
        manifest = self.manifest
        if person.code != manifest.participant:
            manifest.former_codes.append(manifest.participant)
            own_models = model_names(self.folder)
            for block in manifest.blocks:
                if (played := block.live or block.steered_by) and played.model in own_models:
                    played.participant = person.code
        manifest.participant, manifest.participant_tag = person
        self.save()

    def mark(self, block: Block, status: Status) -> None:
        block.status = status
        self.save()
        if self.on_marked:
            self.on_marked(block)

    def save(self) -> None:
        self.manifest.participant_tag = self.person.tag
        # Other folders' names may be people's. They move to the user's own list of sessions.
        while self.manifest.learns_with:
            remember_session(self.folder / self.manifest.learns_with.pop(), self.participant)
        self.manifest.write(self.folder / MANIFEST)


@contextmanager
def writing(
    folder: Path, settings: Settings, participant: str = "", usual: Person | None = None
) -> Iterator[SessionWriter]:
    """Open a session to add blocks, making it if there is none.

    `participant` is a code that the user gave, which an existing session must have too. Without
    one, a new session is the `usual` person's, or else a new participant's.
    """
    if participant:
        check_code(participant)
    with locked(folder):
        if not (folder / MANIFEST).exists():
            if any(folder.glob("block-*")):
                raise BofError(f"{folder} has blocks but no {MANIFEST}. Choose another folder.")
            if participant and not (usual and usual.has_code(participant)):
                usual = Person(participant)
            person = usual or new_person(folder, settings)
            # Not the folder's name, and none of the settings that hold a path or a secret.
            Manifest(
                participant=person.code,
                participant_tag=person.tag,
                created=date.today().isoformat(),
                program_version=__version__,
                settings=settings.model_dump(include={"eeg", "pads", "offsets"}),
                blocks=[],
            ).write(folder / MANIFEST)
        session = SessionWriter(folder)
        if participant and not session.person.has_code(participant):
            raise BofError(
                f"{folder} belongs to {session.participant}, not to {participant}. Choose another "
                "folder, or correct its code with `bof participant`."
            )
        remember_session(folder, session.participant)
        yield session
