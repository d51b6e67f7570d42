"""Running on one session every analysis that applies to it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from threadpoolctl import threadpool_limits

from brainsonfire._base import Floats
from brainsonfire.analysis.studies._continuous import Play, analyse_play
from brainsonfire.analysis.studies._controls import Controls, analyse_controls
from brainsonfire.analysis.studies._erd import ErdResult, analyse_erd
from brainsonfire.analysis.studies._grootswagers import Comparison, average_emg, compare_methods
from brainsonfire.analysis.studies._live import LivePlay
from brainsonfire.analysis.studies._melody import analyse_melody
from brainsonfire.analysis.studies._online import live_numbers, online_answer
from brainsonfire.analysis.studies._statistics import Numbers
from brainsonfire.analysis.studies._versteeg import Potentials, analyse_potentials
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding.classifiers import MU_CHANNELS
from brainsonfire.decoding.recipes import ERD_CHANNELS, paper_epochs
from brainsonfire.decoding.training import TrainingSet, fit_model, prepare
from brainsonfire.eeg import Recording, Role, distinct, names
from brainsonfire.errors import BofError
from brainsonfire.sessions import CONDITIONS, DRUMMING, Session

STEPS_A_CONDITION = 6


@dataclass
class Findings:
    """Of one condition. Whatever does not apply is empty, and `skipped` says why."""

    movements: int
    tolerance_ms: float
    skipped: list[str] = field(default_factory=list)
    potentials: Potentials | None = None
    comparison: Comparison | None = None
    emg: dict[tuple[str, str], Floats] = field(default_factory=dict)
    play: dict[str, Play] = field(default_factory=dict)
    controls: Controls | None = None
    erd: ErdResult | None = None
    melody: Numbers | None = None

    def numbers(self) -> Numbers:
        potentials, comparison = self.potentials, self.comparison
        hands = potentials and potentials.left_right
        methods = (
            {name: comparison.accuracy(name) for name in comparison.stages} if comparison else {}
        )
        controls = self.controls or Controls({})
        return {
            "movements": self.movements,
            "left_right": hands and hands.mean,
            "left_right_se": hands and hands.standard_error,
            "left_right_p": hands and hands.p,
            "lrp": potentials and potentials.lrp and potentials.lrp.numbers(),
            "methods": {name: accuracy.mean for name, accuracy in methods.items()},
            "methods_se": {name: accuracy.standard_error for name, accuracy in methods.items()},
            "chance": next((accuracy.chance for accuracy in methods.values()), None),
            "confusion": {
                name: comparison.confusion(name).tolist() for name in methods if comparison
            },
            "continuous": {recipe: play.numbers for recipe, play in self.play.items()},
            "controls": {
                source: {stage: accuracy.mean for stage, accuracy in found.items()}
                for source, found in controls.accuracies.items()
            },
            "warnings": controls.warnings,
            "erd": self.erd and self.erd.numbers,
            "melody": self.melody,
            "skipped": self.skipped,
        }


@dataclass
class Study:
    name: str
    participant: str
    simulated: bool
    remarks: list[str]
    conditions: dict[str, Findings]
    live: list[Numbers] = field(default_factory=list)
    """Of each block played by EEG."""

    def imagined_lrp(self) -> Numbers | None:
        """The 2010 paper's question: the p values of the imagined LRP, and of its differences."""
        lrps = {
            c: f.potentials.lrp
            for c, f in self.conditions.items()
            if f.potentials and f.potentials.lrp
        }
        if "imagined" not in lrps:
            return None
        others = {
            f"p_against_{c}": lrps["imagined"].p_against(lrps[c])
            for c in ("real", "observe")
            if c in lrps
        }
        return lrps["imagined"].numbers() | others

    def numbers(self) -> Numbers:
        return {
            "session": self.name,
            "participant": self.participant,
            "simulated": self.simulated,
            "conditions": {name: findings.numbers() for name, findings in self.conditions.items()},
            "imagined_lrp": self.imagined_lrp(),
            "live": self.live,
            "online": online_answer(self.live),
        }


def study_session(
    session: Session, settings: DecoderSettings, step: Callable[[str], None]
) -> Study:
    recordings: dict[str, list[Recording]] = {
        c: distinct(session.read(session.labelled(c)), session.remarks)
        for c in CONDITIONS
        if session.labelled(c)
    }
    findings: dict[str, Findings] = {
        c: Findings(sum(m.usable for r in rs for m in r.movements), settings.tolerance_ms)
        for c, rs in recordings.items()
    }
    prepared: dict[str, TrainingSet] = {}
    condition: str
    with threadpool_limits(1):
        for condition in [c for c in recordings if c in DRUMMING]:
            step(f"{condition}: reading")
            try:
                prepared[condition] = prepare(
                    recordings[condition], settings.model_copy(update={"recipe": "paper"})
                )
            except BofError as error:
                findings[condition].skipped.append(
                    f"Trials and continuous play: {str(error).removeprefix('No, ')}"
                )
        for condition, found in findings.items():

            def doing(what: str, condition: str = condition) -> None:
                step(f"{condition}: {what}")

            if condition in prepared:
                observing = prepared.get("observe") if condition != "observe" else None
                _study_trials(found, prepared[condition], observing, settings, doing)
            doing("mu rhythm and EMG")
            _study_rhythms(found, condition, recordings[condition])
    name = session.folder.resolve().name
    who = {"session": name, "participant": session.participant}
    live = [who | live_numbers(LivePlay(session, block)) for block in session.blocks if block.live]
    return Study(name, session.participant, session.simulated, session.remarks, findings, live)


def _study_trials(
    found: Findings,
    data: TrainingSet,
    observing: TrainingSet | None,
    settings: DecoderSettings,
    doing: Callable[[str], None],
) -> None:
    doing("potentials")
    found.potentials = analyse_potentials(data)
    if found.potentials and found.potentials.left_right:
        doing("five methods")
        found.comparison = compare_methods(*paper_epochs(sum(data.folds, ())), len(data.eeg))
        if not found.potentials.lrp:
            found.skipped.append("The LRP needs good signals at C3 and C4.")
    else:
        found.skipped.append("The LRP, left against right and the five methods need both hands.")
    doing("continuous play")
    for recipe in ("paper", "tuned"):
        training = fit_model(data, settings.model_copy(update={"recipe": recipe}), with_curve=False)
        found.play[recipe] = analyse_play(training, settings.false_alarms_per_min)
    doing("is it the brain?")
    found.controls = analyse_controls(data, training, observing)
    if not data.eog:
        found.skipped.append("There is no EOG, so the forehead's electrodes stand in for it.")


def _study_rhythms(found: Findings, condition: str, recordings: list[Recording]) -> None:
    toes = condition not in DRUMMING
    needed = MU_CHANNELS if toes else ERD_CHANNELS
    if not all(set(needed) <= set(names(recording.channels, Role.EEG)) for recording in recordings):
        found.skipped.append(f"The mu rhythm's analysis needs {', '.join(needed)}.")
    elif toes:
        found.melody = analyse_melody(recordings)
        if not found.melody:
            found.skipped.append("The table needs three trials of each kind, of 2 s or more.")
    else:
        found.erd = analyse_erd(recordings, use_emg=condition in ("real", "air"))
        if not found.erd:
            found.skipped.append("The ERD detector needs six movements with rest between.")
    if not toes:
        found.emg = average_emg(recordings)
        if not found.emg:
            found.skipped.append("There is no EMG to average.")
