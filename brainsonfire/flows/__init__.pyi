from . import calibration, live, melody, offline, play, players, rig
from .offline import Model, evaluate, train

__all__ = [
    "Model",
    "calibration",
    "evaluate",
    "live",
    "melody",
    "offline",
    "play",
    "players",
    "rig",
    "train",
]
