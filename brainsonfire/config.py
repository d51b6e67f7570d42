"""Typed settings: the defaults in configs/, then the user's file, then `--config`."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from brainsonfire._base import (
    ANY_CASE,
    Table,
    read_toml,
    shipped,
    unit_in_microvolts,
    update_toml,
    user_folder,
    validate_table,
)
from brainsonfire.events import Lane

__all__ = [
    "RECIPES",
    "Delay",
    "Settings",
    "Signals",
    "load_defaults",
    "load_settings",
    "remember",
    "remember_delays",
    "settings_path",
]

RECIPES = {
    "tuned": "brainsonfire.decoding.recipes._tuned:TunedRecipe",
    "paper": "brainsonfire.decoding.recipes._paper:PaperRecipe",
    "erd": "brainsonfire.decoding.recipes._erd:ErdRecipe",
    "imagery": "brainsonfire.decoding.recipes._imagery:ImageryRecipe",
    "rhythms": "brainsonfire.decoding.recipes._rhythms:RhythmsRecipe",
}
"""The one table of recipes: each name, and its class, written as an entry point is.

It stands here so that a settings file can be checked without loading any EEG code.
`decoding.recipes.recipe_named` loads a recipe when it is needed.
"""

Signals = Literal["brain", "all"]
"""What a model may take its evidence from: the sensorimotor cortex alone, or anything."""

_Offset = Annotated[float, Field(ge=-1000, le=1000)]
_Spread = Annotated[float, Field(ge=0, le=1000)]
_Pitches = list[Annotated[int, Field(ge=0, le=127)]]
_Velocity = Annotated[int, Field(ge=1, le=127)]
_CONTROL = re.compile(r"(button)(\d+)()|(axis)(\d+)([+-])|(hat)(\d+)(left|right|up|down)")


class GameSettings(Table):
    hit_window_ms: float = Field(ge=10, le=1000)
    left_keys: list[str] = Field(min_length=1)
    right_keys: list[str] = Field(min_length=1)
    scroll_seconds: float = Field(ge=0.5, le=6)
    plain: bool
    fullscreen: bool
    volume: float = Field(ge=0, le=1)
    song_folders: list[str]
    eeg_gap_ms: float = Field(ge=0, le=10_000)
    blind: bool = False
    drum_volume: float = Field(default=1, ge=0, le=1)


class GamepadSettings(Table):
    name: str = ""
    left_buttons: list[str] = Field(default=["button 0", "button 2", "button 4"], min_length=1)
    right_buttons: list[str] = Field(default=["button 1", "button 3", "button 5"], min_length=1)

    @field_validator("left_buttons", "right_buttons")
    @classmethod
    def _in_any_spelling(cls, controls: list[str]) -> list[str]:
        plain = []
        for control in controls:
            if not (parts := _CONTROL.fullmatch("".join(control.lower().split()))):
                raise ValueError(
                    f"'{control}' is no control. They are named like 'button 0', 'axis 4+' and "
                    "'hat 0 left'"
                )
            kind, number, way = filter(lambda part: part is not None, parts.groups())
            plain.append(f"{kind} {int(number)}{' ' * (kind == 'hat')}{way}")
        return plain

    @model_validator(mode="after")
    def _one_hand_each(self) -> Self:
        if shared := sorted(set(self.left_buttons) & set(self.right_buttons)):
            raise ValueError(f"'{shared[0]}' is in both left_buttons and right_buttons")
        return self

    def lane_of(self, control: str) -> Lane | None:
        if control in self.left_buttons:
            return Lane.LEFT
        return Lane.RIGHT if control in self.right_buttons else None


class OffsetSettings(Table):
    audio_ms: _Offset
    display_ms: _Offset
    input_ms: _Offset


class DelaySettings(Table):
    """The rig's delays as `bof timing` stored them. Read them through `Settings.rig_delays`."""

    screen_ms: _Offset | None = None
    screen_spread_ms: _Spread | None = None
    sound_ms: _Offset | None = None
    sound_spread_ms: _Spread | None = None
    pads_ms: _Offset | None = None
    pads_spread_ms: _Spread | None = None
    pads_port: str = ""
    """The kit that was measured. If empty, `pads_ms` holds for any kit."""
    stream: str = ""
    """The amplifier that they were measured with."""
    amplifier_ms: _Offset | None = None
    """What `eeg.amplifier_delay_ms` was when they were measured."""

    def may_be_of(self, stream: str) -> bool:
        """Whether this may be the same amplifier. A headset's name ends in a process number."""
        then, today = (re.sub(r" \(\d+\)$", "", name) for name in (self.stream, stream))
        return then in ("", today)


class Delay(NamedTuple):
    """One delay of the rig: its median and interquartile range, in milliseconds."""

    ms: float
    spread_ms: float | None = None
    measured: bool = True
    """False for an offset that comes from tapping along, or was set by hand."""


class PadSettings(Table):
    port: str
    left_notes: _Pitches
    right_notes: _Pitches
    left_threshold: _Velocity
    right_threshold: _Velocity
    double_trigger_ms: float = Field(ge=0, le=500)
    crosstalk_ms: float = Field(ge=0, le=100)
    crosstalk_ratio: float = Field(ge=0, le=1)
    rebound_ms: float = Field(default=0, ge=0, le=500)
    rebound_ratio: float = Field(default=0, ge=0, le=1)


class SocketSettings(Table):
    host: str
    port: int = Field(ge=0, le=65535)
    token: str
    worst_delay_ms: float = Field(ge=0, le=2000)


class EegSettings(Table):
    stream: str
    network: bool
    peers: list[Annotated[str, Field(pattern=r"^[\w.:-]+$")]]
    biosemi_cap: Literal[32, 64, 128, 256]
    eog: list[str]
    emg_left: list[str] = Field(max_length=2)
    emg_right: list[str] = Field(max_length=2)
    ignore: list[str]
    include: list[str]
    rename: dict[str, str]
    unit: str
    amplifier_delay_ms: _Offset
    mains_hz: Literal[50, 60]
    board: str = ""

    @field_validator("unit", mode="before")
    @classmethod
    def _any_spelling(cls, unit: object) -> object:
        if not isinstance(unit, str):
            return unit
        if unit.lower() != "auto" and not unit_in_microvolts(unit):
            raise ValueError("it is 'auto', 'V', 'mV', 'uV', 'nV' or a multiple such as '0.1 uV'")
        return unit.casefold().replace("\u03bc", "u")


class DecoderSettings(Table):
    recipe: Annotated[str, ANY_CASE]
    false_alarms_per_min: float = Field(gt=0, le=120)
    tolerance_ms: float = Field(ge=20, le=5000)
    window_start_ms: float = Field(ge=-3000, le=-125)
    window_end_ms: float = Field(ge=-60, le=1000)
    signals: Annotated[Signals, ANY_CASE] = "brain"
    answer_early: bool = True
    learn: bool = True

    @field_validator("recipe")
    @classmethod
    def _in_the_table(cls, recipe: str) -> str:
        if recipe not in RECIPES:
            raise ValueError(f"the recipes are {', '.join(RECIPES)}")
        return recipe


class BoardSettings(Table):
    """How to reach a headset, by BrainFlow's names."""

    serial_port: str = ""
    mac_address: str = ""
    ip_address: str = ""
    ip_port: int = Field(default=0, ge=0, le=65535)
    serial_number: str = ""
    file: str = ""
    master_board: str = ""
    other_info: str = ""
    commands: list[Annotated[str, Field(min_length=1)]] = Field(default_factory=list)
    """Sent to the board each time it is connected, before it streams."""
    channels: int = Field(default=0, ge=0)
    """How many ActiView sends. With this and `rate`, 0 stands for the usual."""
    rate: int = Field(default=0, ge=0)


class VersusSettings(Table):
    first_keys: list[str] = Field(default=["d", "f"], min_length=2, max_length=2)
    second_keys: list[str] = Field(default=["j", "k"], min_length=2, max_length=2)
    input_ms: _Offset = 0


class KitSettings(Table):
    left_notes: _Pitches
    right_notes: _Pitches
    left_threshold: _Velocity
    right_threshold: _Velocity
    rebound_ms: float = Field(default=0, ge=0, le=500)
    rebound_ratio: float = Field(default=0, ge=0, le=1)


class SessionSettings(Table):
    folder: str


class Settings(Table):
    """Every setting. configs/default.toml explains each."""

    game: GameSettings
    offsets: OffsetSettings
    pads: PadSettings
    socket: SocketSettings
    eeg: EegSettings
    decoder: DecoderSettings
    sessions: SessionSettings
    delays: DelaySettings = Field(default_factory=DelaySettings)
    gamepad: GamepadSettings = Field(default_factory=GamepadSettings)
    versus: VersusSettings = Field(default_factory=VersusSettings)
    kits: dict[str, KitSettings] = Field(default_factory=dict)
    headsets: dict[str, BoardSettings] = Field(default_factory=dict)

    def rig_delays(self) -> dict[str, Delay]:
        """Those of `screen`, `sound` and `pads` that were measured.

        The amplifier's delay was taken out of each measurement. If that setting has been changed
        since, they change with it. Otherwise the difference would be corrected for twice.
        """
        stored, delays = self.delays, {}
        then = stored.amplifier_ms
        change = 0.0 if then is None else self.eeg.amplifier_delay_ms - then
        for part, sign in ("screen", -1), ("sound", -1), ("pads", 1):
            if (ms := getattr(stored, f"{part}_ms")) is not None:
                spread_ms = getattr(stored, f"{part}_spread_ms")
                delays[part] = Delay(round(ms + sign * change, 3), spread_ms)
        return delays

    def output_delays(self) -> dict[str, Delay]:
        """The delays of `screen` and `sound` that a song allows for: measured, or else tapped."""
        measured = self.rig_delays()
        tapped = {"screen": self.offsets.display_ms, "sound": self.offsets.audio_ms}
        return {part: measured.get(part, Delay(ms, measured=False)) for part, ms in tapped.items()}

    def song_offsets(self) -> OffsetSettings:
        """The offsets for a song's clock, with measured delays in the place of tapped ones."""
        delays = self.output_delays()
        return self.offsets.model_copy(
            update={"display_ms": delays["screen"].ms, "audio_ms": delays["sound"].ms}
        )

    def changed(self, section: str, **values: Any) -> Settings:
        """A checked copy with other values in one section. A value of None changes nothing."""
        fields = self.model_dump()
        fields[section] |= {key: value for key, value in values.items() if value is not None}
        return validate_table(Settings, fields, "the options given")


def settings_path() -> Path:
    """The user's own settings file, which need not exist."""
    return user_folder() / "settings.toml"


def load_defaults() -> Settings:
    """The settings as shipped."""
    return validate_table(Settings, read_toml(shipped("configs") / "default.toml"), "the defaults")


def load_settings(extra: str | Path | None = None) -> Settings:
    """Read the settings. `extra` (default: $BOF_CONFIG) is a file, or a name in configs/."""
    paths = [settings_path()] if settings_path().exists() else []
    if extra := extra or os.environ.get("BOF_CONFIG"):
        named = shipped("configs") / f"{extra}.toml"
        paths.append(named if named.is_file() and not Path(extra).is_file() else Path(extra))
    fields: dict[str, Any] = {}
    for path in [shipped("configs") / "default.toml", *paths]:
        for section, values in read_toml(path).items():
            known = fields.get(section)
            fields[section] = known | values if known and isinstance(values, dict) else values
        settings = validate_table(Settings, fields, str(path))
    return settings


def remember_delays(settings: Settings, measured: dict[str, Delay], **origin: str) -> None:
    """Store new measurements beside the earlier ones. `origin` is `stream` and `pads_port`."""
    values: dict[str, Any] = {"amplifier_ms": settings.eeg.amplifier_delay_ms, **origin}
    for part, delay in (settings.rig_delays() | measured).items():
        values[f"{part}_ms"] = delay.ms
        if delay.spread_ms is not None:
            values[f"{part}_spread_ms"] = delay.spread_ms
    settings.changed("delays", **values)  # never write what could not be loaded again
    remember("delays", **values)


def remember(section: str, **values: Any) -> None:
    """Store values in the user's settings file, keeping its comments and all else in it."""
    update_toml(settings_path(), section, values)
