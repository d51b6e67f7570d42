"""The examples that end each command's help: what for, and what to type.

A command's first example is also shown to whoever leaves out something that it requires.
"""

EXAMPLES = {
    "demo": {
        "Watch": "bof demo",
        "Play against the simulated drummer": "bof demo --versus keyboard",
        "Replay a real person's imagined hands": "bof demo --physionet",
        "The same from a file of your own": "bof demo --recording run.edf --left T1 --right T2",
    },
    "play": {
        "Choose a song from the menu": "bof play",
        "Play one song on drum pads": "bof play mu-groove --input midi-drums --difficulty medium",
        "Play by imagining a hand, with no calibration": "bof play --input imagery",
        "Play by EEG": "bof play spark --input eeg --session data/s1",
        "Play by EEG, keep the signal, and check the decoder against the pads": (
            "bof play --input eeg --record data/s1 --truth midi-drums"
        ),
        "Let the brain play against the keyboard": "bof play spark --input eeg --versus keyboard",
    },
    "songs": {
        "List the songs in the menu": "bof songs",
        "Check a folder of your own": "bof songs my-songs --difficulty expert",
    },
    "chart": {
        "Make a song folder": "bof chart tune.mp3 --out my-songs/tune",
        "Add a song to the menu": "bof chart tune.mp3",
    },
    "melody": {
        "Try it without hardware": "bof melody --simulate",
        "Play 16 notes and keep them": "bof melody --steps 16 --midi-file tune.mid",
    },
    "calibrate": {
        "Rehearse without hardware": "bof calibrate --simulate --protocol quick",
        "Check a protocol first": "bof calibrate --protocol online --check",
        "Record a volunteer, once the amplifier streams": "bof calibrate --participant P07",
        "Estimate this machine's delays by tapping": "bof calibrate --latency",
    },
    "monitor": {
        "Watch the only EEG stream": "bof monitor",
        "Watch from another computer": "bof monitor --network",
        "List a minute's alerts": "bof monitor --headless --json --seconds 60",
    },
    "timing": {
        "Measure with whichever sensors are plugged in": "bof timing",
        "Only the screen, with a photodiode on Erg1": "bof timing --screen Erg1",
    },
    "import": {
        "Files whose events are named left and right": (
            "bof import run1.edf run2.edf --session data/s2"
        ),
        "Trigger codes 1 and 2, each sent 0.3 s before the stroke": (
            "bof import run.bdf --session data/s2 --left 1 --right 2 --shift 0.3"
        ),
    },
    "simulate": {
        "Write a short session to train on": (
            "bof simulate --session data/s1 --protocol quick --rate 256"
        ),
        "Write a session of imagined hands": "bof simulate --session data/s2 --imagery --rate 256",
        "Stand in for an amplifier for a minute": "bof simulate --seconds 60",
    },
    "train": {
        "Train on one session": "bof train --session data/s1",
        "Accept more false alarms for more hits": "bof train --session data/s1 --false-alarms 8",
        "Train on two days of one person": "bof train --session data/s2 data/s1",
    },
    "headset": {
        "List the boards": "bof headset",
        "Try BrainFlow's test signal": "bof headset synthetic --seconds 10",
        "Stream an OpenBCI Cyton": "bof headset cyton --serial-port COM3",
    },
    "stream": {"Stream a recording again and again": "bof stream run.bdf --loop"},
    "decode": {
        "Print the strokes found in a recording": "bof decode --session data/s1 --file run.bdf",
        "Play a game that was started with --input socket": (
            "bof decode --session data/s1 --connect 127.0.0.1:7420"
        ),
    },
    "report": {
        "Report on one session": "bof report --session data/s1",
        "Compare several": "bof report --session data/s1 data/s2 --out group-report",
    },
    "export": {"Make a BIDS data set": "bof export --session data/s1 data/s2 --bids my-study"},
    "participant": {
        "List everyone": "bof participant",
        "Say that two sessions are both P07's": "bof participant P07 --session data/s1 data/s2",
    },
    "erase": {"See what is stored of P07, and then decide": "bof erase P07"},
}
