"""Choosing an input in the window. Each library is loaded only to say what it can offer."""

from pathlib import Path
from typing import NamedTuple

from brainsonfire.config import Settings, load_defaults
from brainsonfire.errors import BofError
from brainsonfire.flows._game import Game
from brainsonfire.flows._players import Wish
from brainsonfire.flows._seat import PlayOptions
from brainsonfire.inputs import is_same_port, lasting_name, matching, midi_system
from brainsonfire.ui.screens import Offer, ask, pick_offer, show


class _Choice(NamedTuple):
    offer: Offer
    kind: str = ""
    port: str | None = None
    stream: str | None = None
    headset: str | None = None


def choose_input(game: Game, second: bool, taken: Wish | None) -> Wish | None:
    """None for going back. `taken` is the other player's wish.

    Its kind may be `nobody`. One for EEG without a session is a new player's, to be calibrated.
    """
    title, settings = "Who is the opponent?" if second else "How do you play?", game.settings
    while True:
        show(game.window, title, ["Looking at what is plugged in..."])
        choices = [_Choice(Offer("Nobody", "Play alone."), "nobody")] if second else []
        choices += [_Choice(Offer("Keyboard", _keys_in_words(settings, taken)), "keyboard")]
        choices += [*_kits(settings, taken), *_caps(settings, taken)]
        choices += [
            _Choice(
                Offer("Simulated brain", "A simulated drummer, through the real decoder."),
                "simulated",
            ),
            _Choice(Offer("Computer", "It hits every note."), "auto"),
            _Choice(
                Offer("Another program", "It sends hits to a socket on this machine."), "socket"
            ),
            _Choice(Offer("Look again")),
        ]
        if (index := pick_offer(game.window, title, [choice.offer for choice in choices])) is None:
            return None
        if (choice := choices[index]).kind:
            break
    options = PlayOptions(choice.kind, headset=choice.headset, second=second)
    options = options._replace(input_ms=settings.versus.input_ms if second else None)
    if second and choice.port and not is_same_port(settings.pads.port, lasting_name(choice.port)):
        settings = settings.model_copy(update={"pads": load_defaults().pads})  # another kit's notes
    settings = settings.changed("pads", port=choice.port).changed("eeg", stream=choice.stream)
    if taken and taken.options.kind == choice.kind == "socket":
        settings = settings.changed("socket", port=taken.settings.socket.port + 1)
    return (
        _with_model(game, Wish(options, settings))
        if choice.kind == "eeg"
        else Wish(options, settings)
    )


def _keys_in_words(settings: Settings, taken: Wish | None) -> str:
    if taken and taken.options.kind == "keyboard":
        pairs = settings.versus.first_keys, settings.versus.second_keys
        return "Shared: " + " against ".join(" and ".join(map(str.upper, keys)) for keys in pairs)
    return f"{settings.game.left_keys[0].upper()} and {settings.game.right_keys[0].upper()}"


def _kits(settings: Settings, taken: Wish | None) -> list[_Choice]:
    try:
        ports = [port for port in midi_system().get_ports() if "through" not in port.lower()]
    except BofError as error:
        return [_Choice(Offer("Drum pads", str(error), False))]
    busy = (
        taken and taken.options.kind == "midi-drums" and matching(ports, taken.settings.pads.port)
    )
    return [
        _Choice(
            Offer(
                "Drum pads",
                "The other player has them." if port == busy else lasting_name(port),
                port != busy,
            ),
            "midi-drums",
            port,
        )
        for port in ports
    ] or [_Choice(Offer("Drum pads", "No MIDI port was found. Plug the kit in.", False))]


def _caps(settings: Settings, taken: Wish | None) -> list[_Choice]:
    try:
        from brainsonfire.eeg.lsl import list_streams

        streams = list_streams(settings.eeg)
    except BofError as error:
        return [_Choice(Offer("EEG", str(error), False))]
    found, by_eeg = [], taken and taken.options.kind == "eeg"
    headset = taken and taken.options.headset
    for stream in (stream for stream in streams if stream.is_eeg):
        busy = bool(taken and by_eeg and stream.is_wanted(taken.settings.eeg.stream))
        busy = stream.name.startswith(f"{headset} (") if headset else busy
        about = f"{stream.channels} channels at {stream.sfreq:g} Hz, on {stream.host}"
        name = stream.name_among(streams)
        offer = Offer(f"EEG: {name}", "The other player has it." if busy else about, not busy)
        found.append(_Choice(offer, "eeg", stream=name))
    found += [
        _Choice(Offer(f"EEG: {board} headset", "As it was last connected."), "eeg", headset=board)
        for board in settings.headsets
        if board != headset
    ]
    return found or [
        _Choice(Offer("EEG", "No stream was found. Start the amplifier's app.", False))
    ]


def _with_model(game: Game, wish: Wish) -> Wish | None:
    from brainsonfire.flows._chosen_model import ChosenModel
    from brainsonfire.sessions import trained_sessions

    folders, offers = trained_sessions(Path(wish.settings.sessions.folder)), []
    for folder in folders:
        try:
            whose, *about = ChosenModel(folder).in_words()
            offers.append(Offer(whose, ". ".join(about)))
        except BofError as error:
            offers.append(Offer(folder.name, str(error), False))
    offers.append(Offer("A new player", "Calibrate now: a few songs on the pads or the keyboard."))
    if (index := pick_offer(game.window, "Whose model?", offers)) is None:
        return None
    if index == len(folders):
        return wish
    lines = [
        "The decoder is told when notes fall, which helps a weak signal. Scores are kept apart."
    ]
    if not (assist := ask(game.window, "Timing assist?", lines, ["Without", "With"])):
        return None
    return wish._replace(
        options=wish.options._replace(session=folders[index], assist=assist == "With")
    )
