from ._forecast import Forecast, unseen_scores
from ._melody import Melody, MelodyOptions, play_melody
from ._notes import MelodyNote
from ._scorers import SETTLING_SECONDS, PaperScorer, RhythmScorer
from ._stepping import SteppingRule, seconds_covered

__all__ = [
    "SETTLING_SECONDS",
    "Forecast",
    "Melody",
    "MelodyNote",
    "MelodyOptions",
    "PaperScorer",
    "RhythmScorer",
    "SteppingRule",
    "play_melody",
    "seconds_covered",
    "unseen_scores",
]
