"""Choosing a player's input and model in the window.

LSL and MIDI are imported only here, and a failure to load them becomes a choice that is greyed out.
"""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from brainsonfire import inputs, sessions
from brainsonfire._base import counted
from brainsonfire.config import Settings, load_defaults, load_settings
from brainsonfire.eeg import lsl
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind, Skill
from brainsonfire.flows import live, players
from brainsonfire.flows.play._headset_set_up import set_up_headset
from brainsonfire.flows.players import Game, OpenPlayer, Player, as_opponent
from brainsonfire.ui.screens import Offer, ask, pick_offer, show

_NOBODY, _LOOK_AGAIN = Offer("Nobody", "Play alone."), Offer("Look again")
_START_HEADSET = Offer("Start a headset", "Connect an OpenBCI, a Muse, a Biosemi or another one.")

_Choice = tuple[Offer, Player | None]


class _Cap(NamedTuple):
    """A stream or a headset, which is offered both for drumming and for imagery."""

    name: str
    about: str
    player: Player
    is_taken: bool = False

    def choice(self, kind: InputKind) -> _Choice:
        title, detail = "EEG", self.about
        if kind == InputKind.IMAGERY:
            title, detail = "Imagery", "Play by thought: imagine a hand. No calibration."
        if self.is_taken:
            detail = "The other player has it."
        offer = Offer(f"{title}: {self.name}", detail, available=not self.is_taken)
        return offer, replace(self.player, input=kind)


class Chosen(NamedTuple):
    player: Player | None
    """None if there is to be no opponent."""
    is_new: bool = False
    """A new player by EEG, who has yet to be calibrated."""


def choose_player(game: Game, is_second: bool, other: Player | None) -> Chosen | None:
    """Ask until something is chosen. `other` is the other player. None means going back."""
    title = "Who is the opponent?" if is_second else "How do you play?"
    # A headset that was started from here has been remembered since the settings were read.
    game.settings = game.settings.changed("headsets", **load_settings().model_dump()["headsets"])
    usual = Player(input=InputKind.KEYBOARD, settings=game.settings, is_second=is_second)
    offer = _LOOK_AGAIN
    while offer == _LOOK_AGAIN:
        show(game.window, title, ["Looking at what is plugged in..."])
        choices = _choices(usual, other)
        if (index := pick_offer(game.window, title, [offer for offer, _ in choices])) is None:
            return None
        offer, player = choices[index]
    if offer == _START_HEADSET and not (player := set_up_headset(game, usual)):
        return None
    if player and player.input == InputKind.AUTO and is_second:
        skills = [Offer(skill.capitalize(), inputs.skill_in_words(skill)) for skill in Skill]
        if (index := pick_offer(game.window, "How good is the computer?", skills)) is None:
            return None
        player = replace(player, skill=[*Skill][index])
    if player and other and is_second:
        player = as_opponent(other, player)
    if player and player.input == InputKind.EEG and not player.simulated:
        return _choose_model(game, player)
    return Chosen(player)


def continued(before: OpenPlayer, player: Player) -> Player:
    """If the same person goes on with the same kind of input, their recording goes on too."""
    old = before.player
    if (old.input, old.simulated) != (player.input, player.simulated):
        return player
    if player.session:
        # Only an `EegPlayer` can have been replaced by one with a model.
        assert isinstance(before, players.EegPlayer)
        was = sessions.Session(old.record).person if old.record else before.model.person
        now = players.ChosenModel(player.session).person
        if not (was and now and was.is_same(now)):
            return player
    return replace(
        player,
        record=old.record,
        truth=old.truth,
        markers=old.markers,
        participant=old.participant,
    )


def _choices(usual: Player, other: Player | None) -> list[_Choice]:
    simulated = Offer("Simulated brain", "A simulated drummer, through the real decoder.")
    imaginer = Offer("Simulated imagery", "A simulated player who imagines, on long notes.")
    program = Offer("Another program", "It sends hits to a socket on this machine.")
    computer = "You choose how well it plays." if usual.is_second else "It hits every note."
    return [
        *[(_NOBODY, None)] * usual.is_second,
        (Offer("Keyboard", _keys_in_words(usual.settings, other)), usual),
        *_kits(usual, other),
        *_gamepads(usual, other),
        *_caps(usual, other),
        (_START_HEADSET, None),
        (simulated, replace(usual, input=InputKind.EEG, simulated=True)),
        (imaginer, replace(usual, input=InputKind.IMAGERY, simulated=True)),
        (Offer("Computer", computer), replace(usual, input=InputKind.AUTO)),
        (program, replace(usual, input=InputKind.SOCKET)),
        (_LOOK_AGAIN, None),
    ]


def _keys_in_words(settings: Settings, other: Player | None) -> str:
    if other and other.input == InputKind.KEYBOARD:
        pairs = settings.versus.first_keys, settings.versus.second_keys
        return "Shared: " + " against ".join(" and ".join(map(str.upper, keys)) for keys in pairs)
    return f"{settings.game.left_keys[0].upper()} and {settings.game.right_keys[0].upper()}"


def _kits(usual: Player, other: Player | None) -> list[_Choice]:
    try:
        ports = inputs.midi_system().get_ports()
    except BofError as error:
        return [(Offer("Drum pads", str(error), available=False), None)]
    taken = None
    if other and other.hands == InputKind.MIDI_DRUMS:
        taken = inputs.matching(ports, other.settings.pads.port)
    choices: list[_Choice] = []
    for port in (port for port in ports if "through" not in port.lower()):
        name, settings = inputs.lasting_name(port, ports), usual.settings
        if usual.is_second and not inputs.is_same_port(settings.pads.port, name):
            settings = settings.model_copy(update={"pads": load_defaults().pads})  # another kit's
        settings = settings.changed("pads", port=inputs.name_among(port, ports))
        player = replace(usual, input=InputKind.MIDI_DRUMS, settings=settings)
        detail = "The other player has them." if port == taken else name
        choices.append((Offer("Drum pads", detail, available=port != taken), player))
    missing = Offer("Drum pads", "No MIDI port was found. Plug the kit in.", available=False)
    return choices or [(missing, None)]


def _gamepads(usual: Player, other: Player | None) -> list[_Choice]:
    names = [*inputs.CONTROLLERS.look().values()]
    why_not = "The other player has it." if names else inputs.NO_CONTROLLER
    if other and other.hands == InputKind.GAMEPAD:
        theirs = [name for name in names if other.settings.gamepad.name.lower() in name.lower()]
        if theirs:
            names.remove(theirs[0])
    player = replace(usual, input=InputKind.GAMEPAD)
    choices: list[_Choice] = [
        (
            Offer("Controller", name),
            replace(player, settings=usual.settings.changed("gamepad", name=name)),
        )
        for name in dict.fromkeys(names)
    ]
    return choices or [(Offer("Controller", why_not, available=False), None)]


def _caps(usual: Player, other: Player | None) -> list[_Choice]:
    try:
        streams = lsl.list_streams(usual.settings.eeg)
    except BofError as error:
        return [(Offer(title, str(error), available=False), None) for title in ("EEG", "Imagery")]
    by_eeg, others_headset = replace(usual, input=InputKind.EEG), other and other.headset
    caps: list[_Cap] = []
    for stream in (stream for stream in streams if stream.is_eeg):
        if others_headset:
            taken = stream.name == live.headset_stream_name(others_headset)
        else:
            taken = bool(other and other.wears_cap and stream.is_wanted(other.settings.eeg.stream))
        about = f"{counted(stream.channels, 'channel')} at {stream.sfreq:g} Hz, on {stream.host}"
        name = stream.name_among(streams)
        caps.append(_Cap(name, about, by_eeg.on_stream(name), taken))
    caps += [
        _Cap(f"{board} headset", "As it was last connected.", replace(by_eeg, headset=board))
        for board in usual.settings.headsets
        if board != others_headset
    ]
    missing = Offer(
        "EEG",
        "No stream was found. Start a headset below, or the amplifier's app.",
        available=False,
    )
    if not caps:
        return [(missing, None), (missing._replace(title="Imagery"), None)]
    return [cap.choice(kind) for kind in (InputKind.EEG, InputKind.IMAGERY) for cap in caps]


def _choose_model(game: Game, player: Player) -> Chosen | None:
    folders, offers = sessions.trained_sessions(Path(player.settings.sessions.folder)), []
    for folder in folders:
        try:
            whose, *about = players.ChosenModel(folder).in_words()
            offers.append(Offer(whose, "" if game.window.blind else ". ".join(about)))
        except BofError as error:
            offers.append(Offer(folder.name, str(error), available=False))
    offers.append(Offer("A new player", "Calibrate now: a few songs on the pads or the keyboard."))
    if (index := pick_offer(game.window, "Whose model?", offers)) is None:
        return None
    if index == len(folders):
        return Chosen(player, is_new=True)
    lines = [
        "The decoder is told when notes fall, which helps a weak signal. Scores are kept apart."
    ]
    if not (assist := ask(game.window, "Timing assist?", lines, ["Without", "With"])):
        return None
    return Chosen(replace(player, session=folders[index], assist=assist == "With"))
