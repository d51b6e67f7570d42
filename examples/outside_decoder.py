"""An outside decoder for Brains on Fire, to copy and change. It imports nothing of the game's.

It learns from the drummed blocks of a session, which it reads as plain files. Then it decodes the
EEG on LSL and plays over the socket. Of the song that it plays, it reads neither notes nor strokes.

    python examples/outside_decoder.py --session data/s1 [--connect HOST:PORT] [--stream NAME]
"""

import argparse
import json
import os
import re
import socket
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pylsl
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

# The motor strip. The decoder uses those of these electrodes that the cap has.
MOTOR_STRIP = ["FC3", "FC1", "FCz", "FC2", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4", "C6"]
MOTOR_STRIP += ["CP3", "CP1", "CPz", "CP2", "CP4"]
WINDOW_SECONDS, BINS = 0.75, 12  # bins of 62 ms keep the slow potential before a stroke
LAG_SECONDS = 0.1  # a window ends this long after the stroke that it is to find
STEP_SECONDS = 1 / 32
THRESHOLD = 0.9  # the probability of a stroke above which it plays
QUIET_SECONDS = 0.45  # after a decision, so that one stroke gives one hit
REST_SECONDS = 0.15  # a window that is further than this from every stroke counts as no stroke


def features(window: np.ndarray) -> np.ndarray:
    """From (samples, channels) in microvolts: each channel's course in bins, less its mean."""
    bins = np.array([part.mean(axis=0) for part in np.array_split(window, BINS)])
    return (bins - bins.mean(axis=0)).ravel()


def read_block(folder: Path, block: dict, labels: list[str]) -> tuple[np.ndarray, dict[int, str]]:
    """A block's BrainVision files: (samples, channels) in microvolts, and the hand by sample."""
    stored = [channel["label"] for channel in block["channels"]]
    columns = [stored.index(label) for label in labels]
    scales = [block["channels"][column]["microvolts"] for column in columns]
    eeg = np.memmap(folder / "eeg.eeg", "<f4", "r").reshape(-1, len(stored))[:, columns] * scales
    marks = re.findall(r"=Response,(left|right),(\d+)", (folder / "eeg.vmrk").read_text("utf-8"))
    return eeg, {int(position) - 1: hand for hand, position in marks}


def train(session: Path) -> tuple[LinearDiscriminantAnalysis, list[str]]:
    """A classifier of `left`, `right` and `none`, and the labels of the channels that it takes."""
    blocks = json.loads((session / "session.json").read_text("utf-8"))["blocks"]
    blocks = [b for b in blocks if (b["condition"], b["status"]) == ("real", "kept")]
    blocks = [b for b in blocks if not b.get("live")]  # songs that a decoder played are the test
    if not blocks:
        raise SystemExit(f"{session} has no drummed block to learn from.")
    labels = [c["label"] for c in blocks[0]["channels"] if c["name"] in MOTOR_STRIP]
    trials, classes = [], []
    for block in blocks:
        eeg, strokes = read_block(session / block["name"], block, labels)
        rate = block["sfreq"]
        length, lag = round(WINDOW_SECONDS * rate), round(LAG_SECONDS * rate)
        hands = {sample + lag: hand for sample, hand in strokes.items()}  # by the window's end
        steps = range(length, len(eeg), round(4 * STEP_SECONDS * rate))
        rests = [end for end in steps if all(abs(end - at) > REST_SECONDS * rate for at in hands)]
        for end, hand in (hands | dict.fromkeys(rests, "none")).items():
            if length <= end <= len(eeg):
                trials.append(features(eeg[end - length : end]))
                classes.append(hand)
    classifier = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")
    return classifier.fit(trials, classes), labels


def open_stream(name: str, labels: list[str]) -> tuple[pylsl.StreamInlet, list[int]]:
    """The EEG stream, which must be in microvolts, and the columns of these channels in it."""
    found = [s for s in pylsl.resolve_streams(1.0) if s.type() == "EEG" and name in ("", s.name())]
    if len(found) != 1:
        raise SystemExit(f"Found {len(found)} such EEG streams. Start one, and give its --stream.")
    inlet = pylsl.StreamInlet(found[0], processing_flags=pylsl.proc_clocksync)
    inlet.time_correction()  # the first call is slow, so make it before the song starts
    streamed = inlet.info().get_channel_labels() or []
    if missing := [label for label in labels if label not in streamed]:
        raise SystemExit(f"The stream has no channel {', '.join(missing)}.")
    return inlet, [streamed.index(label) for label in labels]


def decode(
    classifier: LinearDiscriminantAnalysis, inlet: pylsl.StreamInlet, columns: list[int]
) -> Iterator[dict]:
    """Yield a message of the game's protocol at each step."""
    rate = inlet.info().nominal_srate()
    length, step = round(WINDOW_SECONDS * rate), round(STEP_SECONDS * rate)
    window, last_hit = np.empty((0, len(columns))), -np.inf
    while True:
        samples, stamps = inlet.pull_chunk(timeout=0.5, max_samples=step)
        if not stamps:
            yield {"event": "none", "signal": "stalled"}
            continue
        window = np.vstack([window, np.array(samples)[:, columns]])[-length:]
        if len(window) < length or not np.isfinite(window).all():
            yield {"event": "none", "signal": "settling"}
            continue
        p = dict(zip(classifier.classes_, classifier.predict_proba([features(window)])[0]))
        moved = stamps[-1] - LAG_SECONDS
        if 1 - p["none"] > THRESHOLD and moved - last_hit > QUIET_SECONDS:
            last_hit, hand = moved, "left" if p["left"] > p["right"] else "right"
            yield {"event": hand, "age": pylsl.local_clock() - moved, "p": 1 - p["none"]}
        else:
            yield {"event": "none", "signal": "ok", "p_left": p["left"], "p_right": p["right"]}


def main() -> None:
    env = os.environ.get  # a game that starts this program sets these variables
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--session", type=Path, default=env("BOF_SESSION") or "data/s1")
    parser.add_argument("--connect", default=env("BOF_ADDRESS", "127.0.0.1:7420"))
    parser.add_argument("--stream", default=env("BOF_STREAM", ""))
    options = parser.parse_args()
    if not (options.session / "session.json").exists():
        raise SystemExit(f"There is no session in {options.session}. Give --session.")
    classifier, labels = train(options.session)
    inlet, columns = open_stream(options.stream, labels)
    messages = decode(classifier, inlet, columns)
    next(message for message in messages if message.get("signal") == "ok")
    host, _, port = options.connect.rpartition(":")
    try:  # only now that it is ready, because the song starts once something connects
        game = socket.create_connection((host, int(port)))
    except OSError:
        raise SystemExit("No game answers. Start `bof play --input socket` first.") from None
    game.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    hello = {"event": "hello", "name": "example LDA", "token": env("BOF_TOKEN", "")}
    simulated = inlet.info().desc().child_value("simulated") == "true"
    try:
        game.sendall(json.dumps(hello).encode() + b"\n")
        for message in messages:
            game.sendall(json.dumps(message | {"simulated": simulated}).encode() + b"\n")
    except ConnectionError:
        print("The game has gone, so the decoder stops.")


if __name__ == "__main__":
    main()
