"""The results as JSON, for `bof report --json`, report.json and report.csv.

Other programs rely on these keys: add to them, but never rename or remove one. The studies'
rows give the keys of a condition. The fields of whatever goes through `asdict` are keys too.
"""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import asdict
from typing import Any

from brainsonfire.analysis.report._methods import methods_in_words
from brainsonfire.analysis.studies import (
    Estimate,
    Group,
    GroupAnswer,
    ImaginedLrp,
    LabelTest,
    LiveSong,
    OnlineAnswer,
    PairedTest,
    Row,
    Study,
    groups_of,
)
from brainsonfire.outcome import Interval
from brainsonfire.sessions import CONDITIONS

JsonObject = dict[str, Any]

# Released keys that are there even if their study did not apply. A new study adds none.
_BLANK_FOR_GROUPS: JsonObject = {
    **dict.fromkeys(("left_right", "left_right_se", "lrp", "chance")),
    **dict.fromkeys(("erd", "erd_control", "melody", "imagery")),
    **{key: {} for key in ("methods", "methods_se", "continuous", "controls")},
}
_BLANK: JsonObject = _BLANK_FOR_GROUPS | {"left_right_p": None, "confusion": {}, "warnings": []}


def report_as_json(studies: Sequence[Study]) -> JsonObject:
    """`conditions` averages the real sessions, or the simulated ones if there are no others."""
    participants = [_study(study) for study in studies]
    groups = [_group(group) for group in groups_of(studies)]
    return {
        "simulated": any(study.simulated for study in studies),
        "conditions": groups[0]["conditions"],
        "labels": groups[0]["labels"],
        "label_tests": groups[0]["label_tests"],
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
        "conditions": _conditions(study.rows, _BLANK),
        "labels": _labels(study.rows, _BLANK),
        "imagined_lrp": _imagined_lrp(study.imagined_lrp) if study.imagined_lrp else None,
        "live": [who | _live_song(song) for song in study.live],
        "online": _online_answer(study.online) if study.online else None,
    }


def keyed_values(row: Row) -> Iterator[tuple[str, Any]]:
    """The row's value under its key. An estimate's error has a key of its own, as `methods_se`."""
    if isinstance(row.value, Estimate):
        first, dot, rest = row.key.partition(".")
        yield row.key, row.value.mean
        yield f"{first}_se{dot}{rest}", row.value.standard_error
    else:
        yield row.key, row.value
    if row.interval:
        yield f"{row.key}_interval", list(row.interval)


def _labels(rows: Sequence[Row], blank: JsonObject) -> JsonObject:
    """For each label, the keys of its first condition. Any others are kept apart from that one."""
    labels = {}
    for label in sorted({row.label for row in rows} - {""}):
        conditions = _conditions(rows, blank, label)
        first = next(name for name in CONDITIONS if name in conditions)
        own = conditions.pop(first)
        labels[label] = own | {"condition": first, "other_conditions": conditions}
    return labels


def _label_test(test: LabelTest) -> JsonObject:
    across = test.across
    return {
        "first": test.first._asdict(),
        "second": test.second._asdict(),
        "measure": test.measure.key,
        "people": [person._asdict() for person in test.people],
        "difference": float(across.differences.mean()) if across else None,
        "difference_interval": _interval(across.interval) if across else None,
        "p": across.p_two_sided if across else None,
    }


def _conditions(rows: Sequence[Row], blank: JsonObject, label: str = "") -> JsonObject:
    """The rows with this label by condition, and then nested by the parts of their keys."""
    rows = [row for row in rows if row.label == label]
    conditions = {name: deepcopy(blank) for name in dict.fromkeys(row.condition for row in rows)}
    for row in rows:
        for key, value in keyed_values(row):
            *parents, name = key.split(".")
            within = conditions[row.condition]
            for parent in parents:
                within[parent] = within.get(parent) or {}
                within = within[parent]
            if value is not None or name not in within:  # one person's null hides no one's result
                within[name] = value
    return conditions


def _imagined_lrp(lrp: ImaginedLrp) -> JsonObject:
    return asdict(lrp.test) | {f"p_against_{other}": p for other, p in lrp.p_against.items()}


def _live_song(song: LiveSong) -> JsonObject:
    unknown = dict.fromkeys(("strokes", "hits", "wrong_hand", "false_alarms_per_min", "delay"))
    document: JsonObject = dict(song.outcome.as_json() if song.outcome else unknown)
    document |= song.setup.model_dump(exclude={"participant"})
    document |= {
        "block": song.block,
        "song": song.song,
        "condition": song.condition,
        "label": song.label,
        "simulated": song.simulated,
        "notes": song.notes,
        "notes_hit": song.notes_hit,
        "notes_hit_interval": _interval(song.notes_hit_interval),
        "notes_with_emg": song.notes_with_emg,
        "step": song.step,
        "cut_off": song.cut_off,
        "threshold_moves": [move._asdict() for move in song.threshold_moves],
    }
    if outcome := song.outcome:
        document |= {
            "player_misses": song.player_misses,
            "hit_rate_interval": _interval(outcome.hit_rate_interval),
            "false_alarms_interval": _interval(outcome.false_alarms_interval),
            "delay_interval": _interval(outcome.delay_interval),
            "chance_rate": song.chance.hit_rate if song.chance else None,
            "p": song.chance.p if song.chance else None,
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
    blank = _BLANK if len(group.sessions) == 1 else _BLANK_FOR_GROUPS
    return {
        "simulated": group.simulated,
        "participants": len(group.people),
        "sessions": len(group.sessions),
        "copies": [study.session for study in group.copies],
        "conditions": _conditions(group.rows, blank),
        "labels": _labels(group.rows, blank),
        "label_tests": list(map(_label_test, group.label_tests)),
        "online": _group_answer(group.online) if group.online else None,
    }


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
