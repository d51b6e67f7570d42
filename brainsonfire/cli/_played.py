"""What `play`, `demo` and `replay` print after a song."""

from typing import TYPE_CHECKING

from brainsonfire.cli._common import report

if TYPE_CHECKING:
    from brainsonfire.flows.players import Played


def report_played(played: "Played | None", as_json: bool) -> None:
    if played is None:
        nothing = dict.fromkeys(("notes", "hits", "strays", "score"), 0)
        how = {"input": None, "assisted": False, "signals": None, "finished": False}
        report(nothing | how, [], as_json)
        return
    result = played.replay.summary() | {"replay": played.path and str(played.path)}
    lines, players = [], result.get("players", [result])
    for index, (own, decoder) in enumerate(zip(players, played.decoders)):
        marks = [mark for mark in ("assisted", "simulated") if own[mark]]
        marks += ["all signals"] * (own["signals"] == "all")
        who = own["song"] if len(players) == 1 else own["player"] or f"Player {index + 1}"
        line = "{hits} of {notes} notes, {strays} stray hits, score {score}".format(**own)
        lines.append(f"{who}: {line}" + (f" ({', '.join(marks)})." if marks else "."))
        if decoder:
            own["decoder"] = decoder.figures
            lines.append(decoder.in_words())
        if result.get("winner") == index:
            lines.append(f"{who} wins.")
    report(result | players[0], lines, as_json)
