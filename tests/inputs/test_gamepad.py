"""Controllers, as SDL's virtual joysticks: SDL makes the events, and the window reads them."""

import ctypes
from contextlib import closing
from pathlib import Path

import pygame
import pytest

from brainsonfire.config import GamepadSettings, load_settings
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind, Lane
from brainsonfire.flows.players import Game, Player, open_player
from brainsonfire.inputs import CONTROLLERS, GamepadInput
from brainsonfire.ui.screens import show_settings

FIXTURE = Path(__file__).parents[1] / "fixtures" / "v4" / "settings.toml"
HAT_LEFT = 8


class VirtualPad:
    def __init__(self, sdl, window, is_known):
        """SDL knows where a known pad's triggers rest. Another pad's start at 0, and then jump."""
        self.sdl, self.window = sdl, window
        index = sdl.SDL_JoystickAttachVirtual(int(is_known), 6, 12, 1)
        self.handle = ctypes.c_void_p(sdl.SDL_JoystickOpen(index))
        self.number = sdl.SDL_JoystickInstanceID(self.handle)
        self.set("Axis", 5, -32768)  # a trigger

    def set(self, part, number, value):
        getattr(self.sdl, f"SDL_JoystickSetVirtual{part}")(self.handle, number, value)
        self.window.poll()

    def tap(self, button):
        self.set("Button", button, 1)
        self.set("Button", button, 0)

    def unplug(self):
        for index in range(self.sdl.SDL_NumJoysticks()):
            if self.sdl.SDL_JoystickGetDeviceInstanceID(index) == self.number:
                self.sdl.SDL_JoystickDetachVirtual(index)
        self.window.poll()


@pytest.fixture
def game(home, settings):
    with Game(settings, True, print) as opened:
        yield opened


@pytest.fixture
def plug_in(game):
    found = [*Path(pygame.__file__).parents[1].glob("pygame_ce.libs/libSDL2-2*")]
    if not found or CONTROLLERS.look():
        pytest.skip("needs the SDL of pygame's Linux wheel, and no real controller")
    sdl, pads = ctypes.CDLL(str(found[0])), []
    sdl.SDL_JoystickOpen.restype = ctypes.c_void_p

    def plug(is_known=True):
        pads.append(VirtualPad(sdl, game.window, is_known))
        return pads[-1]

    yield plug
    for pad in pads:
        pad.unplug()


def lanes(source):
    return [hit.lane for hit in source.poll()]


def test_without_a_controller_the_error_says_so(plug_in):
    with pytest.raises(BofError, match="No game controller was found"):
        GamepadInput(GamepadSettings())


def test_buttons_hats_and_triggers_play_as_the_stored_settings_bind_them(plug_in):
    pad, stored = plug_in(), load_settings(FIXTURE)
    assert (stored.game.drum_volume, stored.gamepad.name) == (0.5, "Taiko")
    with pytest.raises(BofError, match="is called 'Taiko'"):
        GamepadInput(stored.gamepad)
    with closing(GamepadInput(stored.changed("gamepad", name="").gamepad)) as source:
        pad.tap(0)
        assert lanes(source) == []
        pad.set("Hat", 0, HAT_LEFT)
        for value in -30000, 0, -14000, 8000, -32768:  # a pull of little over half, with a tremble
            pad.set("Axis", 5, value)
        assert lanes(source) == [Lane.LEFT, Lane.RIGHT]


def test_a_held_button_leans_until_it_is_let_go(plug_in, monkeypatch):
    pad = plug_in()
    with closing(GamepadInput(GamepadSettings())) as source:
        pad.set("Button", 1, 1)
        pressed = source.poll()[0].time
        monkeypatch.setattr("brainsonfire.inputs._simple.now", lambda: pressed + 0.95)
        assert [lean.log_odds for lean in source.poll_leans()] == [1.0] * 8
        pad.set("Button", 1, 0)
        monkeypatch.setattr("brainsonfire.inputs._simple.now", lambda: pressed + 100)
        assert [lean for lean in source.poll_leans() if lean.time > pressed + 50] == []


def test_two_players_keep_their_own_controllers_through_an_unplugging(plug_in, settings):
    first = plug_in()
    with open_player(Player(input=InputKind.GAMEPAD, settings=settings), print) as one:
        with pytest.raises(BofError, match="Plug in a second one"):
            GamepadInput(settings.gamepad)
        second = plug_in()
        with closing(GamepadInput(settings.gamepad)) as two:
            first.unplug()
            assert "unplugged" in one.source.problem()
            assert two.problem() is None
            first = plug_in()
            assert one.source.problem() is None
            first.tap(0)
            second.tap(1)
            assert (lanes(one.source), lanes(two)) == ([Lane.LEFT], [Lane.RIGHT])


def test_controls_may_be_spelled_freely_but_not_shared(settings):
    spelled = settings.changed("gamepad", left_buttons=["Button07", " HAT 0 Up", "axis 2 -"])
    assert spelled.gamepad.left_buttons == ["button 7", "hat 0 up", "axis 2-"]
    for wrong, why in ("button 1", "in both"), ("trigger", "no control"):
        with pytest.raises(BofError, match=why):
            settings.changed("gamepad", left_buttons=[wrong])


def key(code):
    return lambda: pygame.event.post(pygame.Event(pygame.KEYDOWN, key=code))


def in_settings(game, monkeypatch, row, *steps):
    """Open this row of the Settings screen, take one step in each frame, and leave."""

    def go_to_row():
        for _ in range(row):
            key(pygame.K_DOWN)()

    steps = iter([go_to_row, key(pygame.K_RETURN), *steps, key(pygame.K_ESCAPE)])
    next_frame = game.window.next_frame
    monkeypatch.setattr(game.window, "next_frame", lambda: (next(steps)(), next_frame())[1])
    show_settings(game)
    monkeypatch.setattr(game.window, "next_frame", next_frame)


def test_keys_are_bound_by_pressing_them_and_clashes_are_refused(game, monkeypatch):
    pressed = pygame.K_a, pygame.K_j, pygame.K_UP, pygame.K_SPACE, pygame.K_RETURN
    in_settings(game, monkeypatch, 10, *map(key, pressed))
    assert load_settings().game.left_keys == ["a", "space"]
    key(pygame.K_a)()
    key(pygame.K_f)()
    assert [pressed.lane for pressed in game.window.next_frame()] == [Lane.LEFT, None]


def test_bound_buttons_play_at_once_and_clashes_are_refused(game, plug_in, monkeypatch):
    pad = plug_in(is_known=False)
    with closing(GamepadInput(game.settings.gamepad)) as source:
        presses = [lambda: pad.tap(0), lambda: pad.tap(9)]
        presses += [lambda value=value: pad.set("Axis", 5, value) for value in (32767, -32768)]
        in_settings(game, monkeypatch, 13, *presses, key(pygame.K_RETURN))
        assert load_settings().gamepad.right_buttons == ["button 9", "axis 5+"]
        source.poll()
        pad.tap(9)
        assert lanes(source) == [Lane.RIGHT]


def test_only_a_song_folder_that_exists_is_stored(game, monkeypatch, tmp_path):
    def drop(path):
        return lambda: pygame.event.post(pygame.Event(pygame.DROPFILE, file=str(path)))

    enter = key(pygame.K_RETURN)
    in_settings(game, monkeypatch, 14, drop(tmp_path / "absent"), enter, drop(tmp_path), enter)
    assert load_settings().game.song_folders == [str(tmp_path)]
