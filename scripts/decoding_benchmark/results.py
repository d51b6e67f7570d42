"""The figures of each test, for each person and in total, as text or JSON."""

from collections.abc import Iterable, Iterator
from statistics import fmean
from typing import Any, NamedTuple

from brainsonfire.outcome import Outcome
from decoding_benchmark.physionet import person_name


class Result(NamedTuple):
    """One person's, on one test."""

    person: int
    test: str
    outcome: Outcome | None
    """Of continuous decoding."""
    figures: dict[str, float]
    """Any others, of which the total is the mean over people."""
    headset: str | None = None
    assist: bool = False


def summarise(task: str, results: Iterable[Result]) -> list[dict[str, Any]]:
    """An entry for each test, ready for JSON."""
    groups: dict[tuple[str, str | None, bool], list[Result]] = {}
    for result in results:
        groups.setdefault((result.test, result.headset, result.assist), []).append(result)
    return [
        {
            "task": task,
            "test": test,
            "headset": headset,
            "assist": assist,
            "total": _pooled(group),
            "by_person": {person_name(result.person): _pooled([result]) for result in group},
        }
        for (test, headset, assist), group in groups.items()
    ]


def _pooled(results: list[Result]) -> dict[str, Any]:
    keys = dict.fromkeys(key for result in results for key in result.figures)
    figures = {key: fmean(r.figures[key] for r in results if key in r.figures) for key in keys}
    pooled: dict[str, Any] = {"people": len(results), "figures": figures}
    if outcomes := [result.outcome for result in results if result.outcome]:
        total = sum(outcomes, Outcome())
        pooled |= {
            "movements": total.movements,
            "hit_rate": total.hit_rate,
            "wrong_hand_rate": total.wrong_hand / max(total.movements, 1),
            "false_alarms_per_min": total.false_alarms_per_min,
            "median_delay_ms": None if total.delay is None else 1000 * total.delay,
        }
    return pooled


def in_words(entry: dict[str, Any]) -> Iterator[str]:
    title = [entry["task"], entry["test"], entry["headset"], entry["assist"] and "timing assist"]
    yield ", ".join(filter(None, title))
    total = entry["total"]
    everyone = "1 person" if total["people"] == 1 else f"{total['people']} people"
    for who, own in (entry["by_person"] | {everyone: total}).items():
        parts = []
        if "hit_rate" in own:
            parts.append(
                f"{own['hit_rate']:5.1%} hits of {own['movements']}, "
                f"{own['wrong_hand_rate']:.1%} wrong hand, "
                f"{own['false_alarms_per_min']:.1f} false alarms a minute"
            )
        if own.get("median_delay_ms") is not None:
            parts.append(f"median delay {own['median_delay_ms']:.0f} ms")
        parts += [f"{name} {value:.2f}" for name, value in own["figures"].items()]
        yield f"  {who:<10} {', '.join(parts)}"
