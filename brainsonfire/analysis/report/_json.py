"""The results as JSON, for `bof report --json`, report.json and report.csv.

Other programs rely on these keys: add to them, but never rename or remove one. The fields of
a result that goes through `asdict` here are keys too.
"""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from brainsonfire.analysis.report._methods import methods_in_words
from brainsonfire.analysis.studies import (
    ContinuousPlay,
    Findings,
    Group,
    GroupAnswer,
    ImageryResult,
    ImaginedLrp,
    Interval,
    LiveSong,
    OnlineAnswer,
    PairedTest,
    Study,
    groups_of,
    summarise,
)
from brainsonfire.steering import Steering

JsonObject = dict[str, Any]

# Words, p values and maps have no meaningful mean, so a group's average leaves them out.
_NOT_AVERAGED = (
    "left_right_p",
    "p",
    "confusion",
    "warnings",
    "skipped",
    "reference",
    "beats_chance",
    "playable",
    "signals",
    "set_aside",
    "advice",
    "all_signals_hit_rate",
    "listens_to",
    "artefact_at",
    "can_steer",
    "date",
    "blocks",
    "learning_curve",
    "maps",
)


def report_as_json(studies: Sequence[Study]) -> JsonObject:
    """`conditions` averages the real sessions, or the simulated ones if there are no others."""
    participants = [_study(study) for study in studies]
    groups = [_group(group) for group in groups_of(studies)]
    return {
        "simulated": any(study.simulated for study in studies),
        "conditions": groups[0]["conditions"],
        "groups": groups,
        "live": [song for participant in participants for song in participant["live"]],
        "participants": participants,
    }


def _study(study: Study) -> JsonObject:
    who = {"session": study.session, "participant": study.participant}
    return who | {
        "person": study.person_label,
        "simulated": study.simulated,
        "methods_paragraph": methods_in_words(study),
        "conditions": _conditions(study),
        "imagined_lrp": _imagined_lrp(study.imagined_lrp) if study.imagined_lrp else None,
        "live": [who | _live_song(song) for song in study.live],
        "online": _online_answer(study.online) if study.online else None,
    }


def _conditions(study: Study) -> JsonObject:
    return {condition: _findings(found) for condition, found in study.conditions.items()}


def _findings(found: Findings) -> JsonObject:
    hands, methods, comparison = found.left_right, found.methods, found.comparison
    controls = found.controls.accuracies if found.controls else {}
    return {
        "movements": found.movements,
        "left_right": hands.mean if hands else None,
        "left_right_se": hands.standard_error if hands else None,
        "left_right_p": hands.p if hands else None,
        "lrp": asdict(found.lrp.test()) if found.lrp else None,
        "methods": {name: accuracy.mean for name, accuracy in methods.items()},
        "methods_se": {name: accuracy.standard_error for name, accuracy in methods.items()},
        "chance": next((accuracy.chance for accuracy in methods.values()), None),
        "confusion": {name: comparison.confusion(name).tolist() for name in methods if comparison},
        "continuous": {recipe: _continuous(play) for recipe, play in found.continuous.items()},
        "controls": {
            source: {stage: accuracy.mean for stage, accuracy in stages.items()}
            for source, stages in controls.items()
        },
        "warnings": found.warnings,
        "erd": asdict(found.erd.score) | {"tuned": asdict(found.erd.tuned)} if found.erd else None,
        "erd_control": asdict(found.erd.control) if found.erd and found.erd.control else None,
        "melody": asdict(found.melody) if found.melody else None,
        "imagery": _imagery(found.imagery) if found.imagery else None,
        "skipped": list(found.skipped),
    }


def _imagery(found: ImageryResult) -> JsonObject:
    maps = found.maps and {
        band: {
            lane.value: dict(zip(found.maps.electrodes, decibels.round(2).tolist()))
            for lane, decibels in hands.items()
        }
        for band, hands in found.maps.decibels.items()
    }
    return {
        "date": found.date,
        "signals": found.signals,
        "can_steer": found.main.can_steer,
        "played": _steering(found.played),
        "at_once": _steering(found.at_once),
        "learnt": _steering(found.learnt),
        "controls": {name: _steering(won) for name, won in found.controls.items()},
        "blocks": [
            {"block": name, "played": _steering(played), "at_once": _steering(at_once)}
            for name, played, at_once in found.blocks
        ],
        "learning_curve": [
            {"notes_learnt": point.notes_learnt} | point.steering.as_json() for point in found.curve
        ],
        "maps": maps,
    }


def _steering(won: Steering | None) -> JsonObject | None:
    return won.as_json() if won else None


def _continuous(play: ContinuousPlay) -> JsonObject:
    verdict = play.verdict
    return {
        "hit_rate": play.hit_rate,
        "wrong_hand_rate": verdict.wrong_hand_rate,
        "false_alarms_per_min": play.false_alarms_per_min,
        "timing_error_ms": play.timing_error_ms,
        "timing_sd_ms": play.timing_sd_ms,
        "delay_ms": play.delay_ms,
        "bits_per_min": play.bits_per_min,
        "beats_chance": verdict.beats_chance,
        "playable": verdict.playable,
        "signals": verdict.signals,
        "set_aside": verdict.set_aside,
        "advice": verdict.advice,
        "all_signals_hit_rate": verdict.all_signals_hit_rate,
        "listens_to": verdict.listens_to,
        "artefact_at": verdict.artefact_at,
    }


def _imagined_lrp(lrp: ImaginedLrp) -> JsonObject:
    return asdict(lrp.test) | {f"p_against_{other}": p for other, p in lrp.p_against.items()}


def _live_song(song: LiveSong) -> JsonObject:
    unknown = dict.fromkeys(("strokes", "hits", "wrong_hand", "false_alarms_per_min", "delay"))
    document = asdict(song.score) if song.score else unknown
    document |= song.setup.model_dump(exclude={"participant"})
    document |= {
        "block": song.block,
        "song": song.song,
        "condition": song.condition,
        "simulated": song.simulated,
        "notes": song.notes,
        "notes_hit": song.notes_hit,
        "notes_hit_interval": _interval(song.notes_hit_interval),
        "notes_with_emg": song.notes_with_emg,
        "step": song.step,
        "cut_off": song.cut_off,
        "threshold_moves": [move._asdict() for move in song.threshold_moves],
    }
    if song.score:
        document |= {
            "hit_rate_interval": _interval(song.statistics.hit_rate_interval),
            "false_alarms_interval": _interval(song.statistics.false_alarms_interval),
            "delay_interval": _interval(song.statistics.delay_interval),
            "chance_rate": song.statistics.chance_rate,
            "p": song.statistics.p,
        }
    return document


def _online_answer(answer: OnlineAnswer) -> JsonObject:
    document: JsonObject = {
        "conditions": {name: asdict(totals) for name, totals in answer.conditions.items()},
        "model": answer.model,
        "blocks": [song.block for song in answer.songs],
        "left_out": [left._asdict() for left in answer.left_out],
    }
    if answer.carry_over:
        document["carries_over"] = answer.carry_over.answer.value
        document["air_over_real"] = answer.carry_over.ratio
        document["air_over_real_interval"] = _interval(answer.carry_over.interval)
    for condition, p in answer.p_against_watching.items():
        document[f"{condition}_against_watching_p"] = p
    return document


def _interval(interval: Interval | None) -> list[float] | None:
    return list(interval) if interval else None


def _group(group: Group) -> JsonObject:
    """The mean of every number over the people. The standard errors are those between people."""
    each = [_conditions(study) for study in group.sessions]
    conditions = each[0] if len(each) == 1 else _mean_by_key(group, each)
    for condition, summary in summarise(group).items():
        found, hands = conditions[condition], summary.left_right
        found["left_right_se"] = hands.standard_error if hands else None
        found["methods_se"] = {name: mean.standard_error for name, mean in summary.methods.items()}
        for recipe, play in summary.continuous.items():
            found["continuous"][recipe]["signals"] = play.signals
    return {
        "simulated": group.simulated,
        "participants": len(group.people),
        "sessions": len(group.sessions),
        "copies": [study.session for study in group.copies],
        "conditions": conditions,
        "online": _group_answer(group.online) if group.online else None,
    }


def _mean_by_key(group: Group, values: list[Any]) -> Any:
    """`Group.mean` of each number in the sessions' JSON values, however deep it lies."""
    if not any(isinstance(value, dict) for value in values):
        estimate = group.mean(values)
        return estimate.mean if estimate else None
    objects = [value or {} for value in values]
    keys = dict.fromkeys(key for one in objects for key in one if key not in _NOT_AVERAGED)
    return {key: _mean_by_key(group, [one.get(key) for one in objects]) for key in keys}


def _group_answer(answer: GroupAnswer) -> JsonObject:
    return {
        "carries_over": answer.carries_over,
        "air_against_pads": _paired_test(answer.carry_over) if answer.carry_over else None,
        "against_watching": {
            condition: _paired_test(test) for condition, test in answer.against_watching.items()
        },
    }


def _paired_test(test: PairedTest) -> JsonObject:
    return {
        "people": [pair._asdict() for pair in test.pairs],
        "share": test.share,
        "difference": float(test.differences.mean()),
        "difference_interval": _interval(test.interval),
        "p_above": test.p_above,
        "p_below": test.p_below,
        "smallest_p": test.smallest_p,
    }
