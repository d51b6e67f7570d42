"""The results of one session, and of each of its conditions."""

from dataclasses import dataclass, field
from functools import cached_property

from brainsonfire._base import Floats
from brainsonfire.analysis.studies._continuous import ContinuousPlay
from brainsonfire.analysis.studies._controls import Controls
from brainsonfire.analysis.studies._erd import ErdResult
from brainsonfire.analysis.studies._grootswagers import Comparison
from brainsonfire.analysis.studies._imagery import ImageryResult
from brainsonfire.analysis.studies._live import LiveSong
from brainsonfire.analysis.studies._melody import MelodyResult
from brainsonfire.analysis.studies._methods import Methods
from brainsonfire.analysis.studies._online import OnlineAnswer, online_answer
from brainsonfire.analysis.studies._versteeg import Lrp, LrpTest, Potentials
from brainsonfire.decoding.classifiers import Accuracy
from brainsonfire.sessions import Block, Person


@dataclass(frozen=True)
class Findings:
    """The results of one condition. An analysis that does not apply is None or empty."""

    movements: int
    tolerance_ms: float
    """How far from its movement a detection may be, and still be a hit."""
    skipped: tuple[str, ...] = ()
    """In words, why each missing analysis could not be done."""
    potentials: Potentials | None = None
    comparison: Comparison | None = None
    emg: dict[tuple[str, str], Floats] = field(default_factory=dict)
    """By (hand that was to move, arm): the mean envelope at EMG_TIMES, in microvolts."""
    continuous: dict[str, ContinuousPlay] = field(default_factory=dict)
    """By recipe."""
    controls: Controls | None = None
    erd: ErdResult | None = None
    melody: MelodyResult | None = None
    imagery: ImageryResult | None = None

    @property
    def left_right(self) -> Accuracy | None:
        """The accuracy of telling the hands apart, with Versteeg's preprocessing."""
        return self.potentials.left_right if self.potentials else None

    @property
    def lrp(self) -> Lrp | None:
        return self.potentials.lrp if self.potentials else None

    @property
    def methods(self) -> dict[str, Accuracy]:
        """The accuracy of each of Grootswagers' five methods."""
        return self.comparison.accuracies if self.comparison else {}

    @property
    def warnings(self) -> list[str]:
        """In words, whatever other than the brain could explain the results."""
        return self.controls.warnings if self.controls else []


@dataclass(frozen=True)
class ImaginedLrp:
    """Versteeg's question: is there a lateralised readiness potential in imagined movement?"""

    test: LrpTest
    p_against: dict[str, float]
    """For `real` and `observe`, if they have an LRP: the p value for a difference from it."""


@dataclass(frozen=True)
class Study:
    """The results of one session."""

    session: str
    """The name of the session's folder."""
    participant: str
    simulated: bool
    remarks: list[str]
    """In words, anything unusual that was noticed while the session was read."""
    conditions: dict[str, Findings]
    live: list[LiveSong] = field(default_factory=list)
    """One for each block that was played by EEG."""
    live_set_aside: list[Block] = field(default_factory=list, kw_only=True)
    """The blocks that were played by EEG and then set aside, usually to be redone."""
    participant_tag: str = field(default="", kw_only=True)
    """See `Person.tag`."""
    namesake: int | None = field(default=None, kw_only=True)
    """Counts from 1, if several people in the report have this code by accident."""
    fingerprints: frozenset[str] = field(default=frozenset(), kw_only=True)
    """Of its recordings, by which a copy of the session is recognised."""
    methods: Methods | None = field(default=None, kw_only=True)

    @property
    def person(self) -> Person:
        return Person(self.participant, self.participant_tag)

    @property
    def person_label(self) -> str:
        """The code, with a number if it is not this person's alone: `P01 #2`."""
        return f"{self.participant} #{self.namesake}" if self.namesake else self.participant

    @property
    def imagery(self) -> ImageryResult | None:
        return self.conditions["imagined"].imagery if "imagined" in self.conditions else None

    @cached_property
    def imagined_lrp(self) -> ImaginedLrp | None:
        lrps = {name: found.lrp for name, found in self.conditions.items() if found.lrp}
        if not (imagined := lrps.get("imagined")):
            return None
        others = [name for name in ("real", "observe") if name in lrps]
        return ImaginedLrp(
            imagined.test(), {name: imagined.p_against(lrps[name]) for name in others}
        )

    @cached_property
    def online(self) -> OnlineAnswer | None:
        return online_answer(self.live, self.live_set_aside)
