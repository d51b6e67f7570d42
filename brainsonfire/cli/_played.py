"""What `play`, `demo` and `replay` print after a song."""

from typing import TYPE_CHECKING, Any

from brainsonfire._base import counted
from brainsonfire.cli._common import report

if TYPE_CHECKING:
    from brainsonfire.flows.players import Played
    from brainsonfire.game import PlaySummary, Replay


def report_played(played: "Played | None", as_json: bool) -> None:
    from brainsonfire.wording import counts_in_words

    if played is None:
        nothing = dict.fromkeys(("notes", "hits", "strays", "score"), 0)
        how = {"input": None, "assisted": False, "signals": None, "finished": False}
        report(nothing | how, [], as_json)
        return
    replay = played.replay
    duel, winner = replay.opponent is not None, replay.winner()
    lines, players = [], []
    for index, (part, decoder) in enumerate(zip(replay.players(), played.decoders)):
        own = part.summary()
        who = (own.player or f"Player {index + 1}") if duel else own.song
        lines.append(f"{who}: {_in_words(own, bool(part.long_notes))}")
        players.append(own._asdict())
        if part.long_notes:
            players[-1] |= _steering(part)
            lines += _steering_lines(part)
        if decoder:
            misses = {"player_misses": decoder.player_misses}
            players[-1]["decoder"] = decoder.measured.as_json() | misses
            if decoder.name:
                players[-1]["decoder"] |= {"name": decoder.name, "outside": True}
                lines.append(f"Played by the outside decoder '{decoder.name}'.")
            lines.append(counts_in_words(decoder.measured))
        if winner == index:
            lines.append(f"{who} wins.")
    result = players[0] | ({"players": players, "winner": winner} if duel else {})
    report(result | {"replay": played.path and str(played.path)}, lines, as_json)


def _steering(replay: "Replay") -> dict[str, Any]:
    judged = replay.judged_long_notes()
    steering = judged.steering()
    return {
        "long_notes": [result._asdict() for result in judged.results],
        "p_value": steering.p_value,
        "can_steer": steering.can_steer,
        "banner": replay.banner,
    }


def _steering_lines(replay: "Replay") -> list[str]:
    from brainsonfire.game import steering_in_words

    words = steering_in_words(replay)
    verdict = f"{words.headline}. {words.evidence} {words.advice}".strip()
    lines = [verdict if replay.finished else "The song was not finished.", replay.banner]
    return list(filter(None, lines))


def _in_words(play: "PlaySummary", has_long_notes: bool) -> str:
    applies = {
        "assisted": play.assisted,
        "simulated": play.simulated,
        "all signals": play.signals == "all",
    }
    marks = ", ".join(mark for mark in applies if applies[mark])
    strays = counted(play.strays, "stray hit")
    counts = f"{play.hits} of {counted(play.notes, 'note')}, {strays}, score {play.score}"
    if has_long_notes:
        counts = f"{play.hits} of {counted(play.notes, 'long note')} won, score {play.score}"
    return f"{counts} ({marks})." if marks else f"{counts}."
