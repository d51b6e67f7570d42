"""Pieces of HTML. Whatever is not `Html` already is escaped."""

import base64
from collections.abc import Iterable
from html import escape

from brainsonfire.analysis.studies import Estimate, Row
from brainsonfire.wording import percent


class Html(str):
    pass


def tag(name: str, /, *content: object, **attributes: str) -> Html:
    listed = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items())
    inner = "".join(part if isinstance(part, Html) else escape(str(part)) for part in content)
    return Html(f"<{name}{listed}>" + ("" if name in ("img", "meta") else f"{inner}</{name}>\n"))


def table(header: list[str], rows: Iterable[list[object]]) -> Html:
    body = [tag("tr", *(tag("td", "-" if cell is None else cell) for cell in row)) for row in rows]
    return tag(
        "div", tag("table", tag("tr", *(tag("th", cell) for cell in header)), *body), class_="table"
    )


def with_error(value: float | None, error: float | None) -> str | None:
    return (
        percent(value)
        if value is None or error is None
        else f"{100 * value:.0f} \u00b1 {100 * error:.0f}%"
    )


def share_cell(row: Row) -> str | None:
    """A share in percent, with its interval if it has one."""
    if row.value is None or not row.interval:
        return percent(row.value)
    return f"{row.value:.0%} [{row.interval.low:.0%}\u2013\N{WORD JOINER}{row.interval.high:.0%}]"


def plus_minus(value: float | None, spread: float | None, digits: int) -> str | None:
    return None if value is None else f"{value:.{digits}f} \u00b1 {spread:.{digits}f}"


def picture(svg: bytes, caption: str) -> Html:
    source = "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
    return tag("figure", tag("img", src=source, alt=caption), tag("figcaption", caption))


def plain_cell(row: Row) -> str | None:
    """A row's value, for a study that has no section of its own to say what its units are."""
    if isinstance(row.value, Estimate):
        mean, error = row.value
        return f"{mean:.3g}" + ("" if error is None else f" \u00b1 {error:.2g}")
    if isinstance(row.value, float):
        return f"{row.value:.3g}"
    return None if row.value is None else str(row.value)
