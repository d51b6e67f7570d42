"""The report as one HTML page. Whatever is not `Html` already is escaped."""

import base64
from collections.abc import Iterable, Iterator
from html import escape

from brainsonfire.analysis._statistics import Numbers
from brainsonfire.analysis._study import Study
from brainsonfire.analysis._wording import TITLES, label, p_value, percent, verdict

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1d1b2a; max-width: 960px;
  margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2em; border-bottom: 2px solid #6b3fb8 } h3 { margin: 2em 0 0; font-size: 1.3em }
h4 { margin: 1.6em 0 .4em; color: #6b3fb8 } img { width: 100% } figure { margin: 1em 0 }
figcaption, .note { color: #5c5970; font-size: .88em } div.table { overflow-x: auto }
table { border-collapse: collapse; margin: .8em 0; font-size: .9em }
th, td { padding: .3em .7em; border-bottom: 1px solid #ddd; text-align: right }
th:first-child, td:first-child { text-align: left }
.verdict { background: #f4f0fb; padding: .4em 1.2em; border-radius: 8px; margin: 1em 0 }
.warning { background: #fff3d6; border-left: 4px solid #e0a100; padding: .5em 1em }
"""
_CAPTIONS = {
    "erp": (
        "Averages for each hand. The LRP has its 95% confidence band; the grey stretch is tested."
    ),
    "scalp": (
        "The same averages, -750 to 250 ms, from above with the nose up. Orange is the left hand."
    ),
    "auc": (
        "How well each electrode (left to right) and moment tells the hands apart. White is "
        "not at all; red is higher for the right hand."
    ),
    "methods": (
        "Accuracy with its standard error over the same ten folds. Below, rows are the truth "
        "and columns the decisions."
    ),
    "emg": "The mean EMG envelope.",
    "play": "On unseen stretches, as the threshold falls. The dots are at the false-alarm budget.",
    "patterns": (
        "What goes with each stage's output in the tuned decoder. Brain signals centre on the"
        " motor strip, eyes on the forehead, muscles on the rim."
    ),
    "erd": (
        "An unseen stretch. Grey is movement; dotted green is a detected start, and red its end."
    ),
}
_CREDITS = (
    "After Versteeg (2010) and Grootswagers (2011), Radboud University Nijmegen; "
    "\u0160obaji\u0107 and Savi\u0107; and Vamvakousis and Ramirez."
)


class Html(str):
    pass


def tag(name: str, /, *content: object, **attributes: str) -> Html:
    listed = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items())
    inner = "".join(part if isinstance(part, Html) else escape(str(part)) for part in content)
    return Html(f"<{name}{listed}>" + ("" if name in ("img", "meta") else f"{inner}</{name}>\n"))


def _table(header: list[str], rows: Iterable[list[object]]) -> Html:
    body = [tag("tr", *(tag("td", "-" if cell is None else cell) for cell in row)) for row in rows]
    return tag(
        "div", tag("table", tag("tr", *(tag("th", cell) for cell in header)), *body), class_="table"
    )


def _with_error(value: float | None, error: float | None) -> str | None:
    return (
        percent(value)
        if value is None or error is None
        else f"{100 * value:.0f} \u00b1 {100 * error:.0f}%"
    )


def _plus_minus(value: float | None, spread: float | None, digits: int) -> str | None:
    return None if value is None else f"{value:.{digits}f} \u00b1 {spread:.{digits}f}"


def render_page(
    studies: list[Study], numbers: Numbers, figures: dict[tuple[int, str], dict[str, bytes]]
) -> str:
    body = [tag("h1", "Brains on Fire report")]
    for study, own in zip(studies, numbers["participants"]):
        plain, warnings = verdict(own)
        lines = [
            *(tag("p", line) for line in plain),
            *(tag("p", w, class_="warning") for w in warnings),
        ]
        body.append(tag("div", tag("h4", f"Verdict: {label(own)}"), *lines, class_="verdict"))
        body += [tag("p", remark, class_="note") for remark in study.remarks]
    body += [tag("h2", "Overview"), *_overview(numbers)]
    for index, (study, own) in enumerate(zip(studies, numbers["participants"])):
        body.append(tag("h2", label(own)))
        for condition, found in own["conditions"].items():
            body.append(tag("h3", f"{TITLES[condition]}: {found['movements']} movements"))
            body += [tag("p", reason, class_="note") for reason in found["skipped"]]
            body += _condition(found, figures[index, condition], study)
    head = tag("meta", charset="utf-8"), tag("meta", name="viewport", content="width=device-width")
    page = tag("head", *head, tag("title", "Brains on Fire report"), tag("style", Html(_STYLE)))
    return "<!doctype html>" + tag(
        "html", page, tag("body", *body, tag("p", _CREDITS, class_="note")), lang="en"
    )


def _overview(numbers: Numbers) -> Iterator[Html]:
    people = [(label(own), own["conditions"]) for own in numbers["participants"]]
    people += [("Group average", numbers["conditions"])] * (len(people) > 1)
    for condition, group in numbers["conditions"].items():
        rows = [
            (name, conditions[condition]) for name, conditions in people if condition in conditions
        ]
        methods, intervals = (
            list(group["methods"]),
            list((group["melody"] or {}).get("intervals", [])),
        )
        if group["continuous"]:
            yield _table(
                [TITLES[condition], "left / right", *methods, "hits in play"],
                (
                    [
                        name,
                        _with_error(found["left_right"], found["left_right_se"]),
                        *(
                            _with_error(found["methods"].get(m), found["methods_se"].get(m))
                            for m in methods
                        ),
                        percent(found["continuous"].get("tuned", {}).get("hit_rate")),
                    ]
                    for name, found in rows
                ),
            )
        if intervals:
            columns = [(interval, kind) for interval in intervals for kind in ("lda", "svm")]
            yield _table(
                [TITLES[condition], *(f"{kind.upper()} {interval}" for interval, kind in columns)],
                (
                    [
                        name,
                        *(
                            percent(found["melody"]["intervals"].get(i, {}).get(k))
                            for i, k in columns
                        ),
                    ]
                    for name, found in rows
                    if found["melody"]
                ),
            )
    yield tag(
        "p",
        "Chance is about 50%. For the five methods that is always answering rest; guessing "
        "gives 37%.",
        class_="note",
    )


def _condition(found: Numbers, figures: dict[str, bytes], study: Study) -> Iterator[Html]:
    def shown(*names: str) -> Iterator[Html]:
        for name in [name for name in names if name in figures]:
            source = "data:image/svg+xml;base64," + base64.b64encode(figures[name]).decode()
            yield tag(
                "figure",
                tag("img", src=source, alt=_CAPTIONS[name]),
                tag("figcaption", _CAPTIONS[name]),
            )

    if "erp" in figures:
        yield tag("h4", "Potentials (Versteeg 2010)")
        if accuracy := _with_error(found["left_right"], found["left_right_se"]):
            lrp = (
                found["lrp"]
                and f" The LRP is {found['lrp']['microvolts']:.2f} \u00b5V "
                f"({p_value(found['lrp']['p'])})."
            )
            yield tag(
                "p", f"Left against right, with that paper's preprocessing: {accuracy}.{lrp or ''}"
            )
        yield from shown("erp", "scalp", "auc")
    if {"methods", "emg"} & set(figures):
        yield tag("h4", "Left, right or rest (Grootswagers 2011)")
        yield from shown("methods", "emg")
    if found["continuous"]:
        yield tag("h4", "Continuous play")
        yield tag("p", f"A hit is the correct hand within {study.settings.tolerance_ms:g} ms.")
        yield _table(
            [
                "Recipe",
                "hits",
                "wrong hand",
                "false alarms / min",
                "timing error, ms",
                "delay, ms",
                "bits / min",
            ],
            (
                [
                    recipe,
                    percent(play["hit_rate"]),
                    percent(play["wrong_hand_rate"]),
                    f"{play['false_alarms_per_min']:.1f}",
                    _plus_minus(play["timing_error_ms"], play["timing_sd_ms"], 0),
                    play["delay_ms"] and round(play["delay_ms"]),
                    f"{play['bits_per_min']:.1f}",
                ]
                for recipe, play in found["continuous"].items()
            ),
        )
        yield from shown("play")
        yield tag("h4", "Is it the brain?")
        yield from (tag("p", warning, class_="warning") for warning in found["warnings"])
        yield _table(
            ["From this alone", "left / right", "movement / rest"],
            (
                [source, percent(of.get("hand")), percent(of["movement"])]
                for source, of in found["controls"].items()
            ),
        )
        yield from shown("patterns")
    if erd := found["erd"]:
        yield tag("h4", "ERD detector (\u0160obaji\u0107 and Savi\u0107)")
        found_share = (
            f"{erd['true_positives']} of {erd['movements']} ({percent(erd['true_positive_rate'])})"
        )
        errors = [
            _plus_minus(erd[f"{end}_error_s"], erd[f"{end}_error_sd_s"], 1)
            for end in ("start", "end")
        ]
        yield _table(
            [
                "Against",
                "true positives",
                "by chance",
                "false positives",
                "start early by, s",
                "end late by, s",
            ],
            [
                [
                    erd["reference"],
                    found_share,
                    percent(erd["chance_rate"]),
                    erd["false_positives"],
                    *errors,
                ]
            ],
        )
        yield from shown("erd")
    if melody := found["melody"]:
        yield tag("h4", "Mu rhythm (Vamvakousis and Ramirez)")
        yield tag(
            "p",
            f"{melody['movement_trials']} trials of movement and {melody['rest_trials']} of "
            f"rest. Chance is 50%.",
        )
        yield _table(
            [
                "Time into the trial",
                "LDA",
                "cubic SVM",
                "LDA variance \u00d7 100",
                "SVM variance \u00d7 100",
            ],
            (
                [
                    interval,
                    percent(row["lda"]),
                    percent(row["svm"]),
                    *(f"{100 * row[f'{k}_variance']:.2f}" for k in ("lda", "svm")),
                ]
                for interval, row in melody["intervals"].items()
            ),
        )
