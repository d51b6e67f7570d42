from ._dialog import Offer, ask, pick_offer, show, show_progress
from ._instructions import Instructions, draw_instructions, show_instructions
from ._latency import calibrate_latency
from ._long_song import LongSongScreen
from ._menu import PUT_ON_A_CAP, WATCH_A_BRAIN, ChosenSong, DroppedFile, SongMenu
from ._menu_player import MenuPlayer
from ._monitor import MonitorView, Trace, draw_monitor
from ._next_steps import show_next_steps
from ._pads import calibrate_pads
from ._results import ResultsView, centring_shift_ms, show_ending, show_results
from ._review import Review, show_review
from ._settings import show_settings
from ._signal_check import SignalView, check_signal
from ._song import Ending, SongScreen
from ._text_entry import ask_text
from ._timing_events import introduce_timing, play_clicks, show_flashes, take_strokes
from ._timing_results import DelayRow, show_delays
from ._trial import CUE_SECONDS, PLOT_POINTS, TrialCue, TrialView, draw_trial, run_trial

__all__ = [
    "CUE_SECONDS",
    "PLOT_POINTS",
    "PUT_ON_A_CAP",
    "WATCH_A_BRAIN",
    "ChosenSong",
    "DelayRow",
    "DroppedFile",
    "Ending",
    "Instructions",
    "LongSongScreen",
    "MenuPlayer",
    "MonitorView",
    "Offer",
    "ResultsView",
    "Review",
    "SignalView",
    "SongMenu",
    "SongScreen",
    "Trace",
    "TrialCue",
    "TrialView",
    "ask",
    "ask_text",
    "calibrate_latency",
    "calibrate_pads",
    "centring_shift_ms",
    "check_signal",
    "draw_instructions",
    "draw_monitor",
    "draw_trial",
    "introduce_timing",
    "pick_offer",
    "play_clicks",
    "run_trial",
    "show",
    "show_delays",
    "show_ending",
    "show_flashes",
    "show_instructions",
    "show_next_steps",
    "show_progress",
    "show_results",
    "show_review",
    "show_settings",
    "take_strokes",
]
