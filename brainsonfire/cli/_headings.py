"""Under which heading `--help` lists each command and option."""

COMMAND_HEADINGS = {
    "Start here": ("demo", "doctor"),
    "Play": ("play", "songs", "chart", "replay", "melody"),
    "Make a model of a player's EEG": (
        "calibrate",
        "monitor",
        "timing",
        "import",
        "simulate",
        "train",
    ),
    "Stream and decode EEG over LSL (Lab Streaming Layer)": ("headset", "stream", "decode"),
    "Study and look after the data": ("report", "export", "participant", "erase"),
}

# For the commands that have many options. Any that is not named here goes under "Other options".
OPTION_HEADINGS = {
    "play": {
        "The game": (
            "--input --long-notes --difficulty --section --min-gap --reshuffle --midi-port --skill"
        ),
        "The window": "--fullscreen --plain --headless",
        "Playing by EEG": "--session --assist --headset --stream --network",
        "Recording and measuring": "--record --participant --truth --markers --monitor",
        "Playing from another program, with --input socket": "--host --port --token",
        "A second player": (
            "--versus --versus-difficulty --versus-offset --versus-config --versus-midi-port "
            "--versus-port --versus-skill"
        ),
        "A second player's EEG": (
            "--versus-session --versus-assist --versus-headset --versus-stream --versus-record "
            "--versus-participant --versus-truth"
        ),
    },
    "calibrate": {
        "The session": "--session --participant --signals --monitor",
        "The protocol": "--protocol --check --allow-commands",
        "Where the EEG comes from": "--headset --stream --network --simulate",
        "What the volunteer drums on": "--input --midi-port",
        "Setting up the game instead, without EEG": "--pads --latency",
    },
    "timing": {
        "The test": "--screen --sound --pads --count --keep --midi-port",
        "The amplifier": "--headset --stream --network",
    },
    "melody": {
        "The melody": "--steps --midi-out --midi-file",
        "The classifier": "--trials --trial-seconds --recipe",
        "Where the EEG comes from": "--headset --stream --network --simulate",
        "Recording": "--record --participant",
    },
    "import": {
        "The session": "--session --participant --condition --label",
        "Finding the strokes": "--left --right --shift --events --events-from",
        "Where a file leaves it open": "--unit --board --stream",
    },
    "simulate": {
        "Writing a session": "--session --protocol",
        "Streaming, without --session": "--name --seconds --network",
        "The simulated player": "--player --seed --day --glances --head-movement --no-brain",
    },
    "train": {
        "What to train on": "--session --condition",
        "The model": "--signals --false-alarms --tolerance --recipe --method",
    },
    "headset": {
        "Reaching the board (remembered for next time)": (
            "--serial-port --mac-address --ip-address --ip-port --serial-number --other-info "
            "--command"
        ),
        "The stream": "--places --name --seconds --network",
        "With the board `playback`": "--file --master-board",
    },
    "decode": {
        "The model": "--session --recipe --assist",
        "Live EEG": "--stream --network --connect --token",
        "A recording": "--file --afresh --board",
    },
}
