from ._charting import song_for_file
from ._charts import ChartRules
from ._demos import next_steps_in_words, run_demo, run_recorded_demo
from ._lobby import Lobby
from ._replay import watch_replay
from ._starting import calibrate_and_play, play_songs

__all__ = [
    "ChartRules",
    "Lobby",
    "calibrate_and_play",
    "next_steps_in_words",
    "play_songs",
    "run_demo",
    "run_recorded_demo",
    "song_for_file",
    "watch_replay",
]
