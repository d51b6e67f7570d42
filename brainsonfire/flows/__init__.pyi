from . import calibration, live, melody, offline, play, players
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
    "train",
]
