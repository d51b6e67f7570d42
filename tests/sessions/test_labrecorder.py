"""Importing LabRecorder's files of the game: by its events, and by its plain markers alone."""

import json
import struct
from contextlib import ExitStack
from pathlib import Path
from threading import Event, Thread
from time import sleep

import numpy as np
import pytest
from helpers import bof_json, refusal

from brainsonfire._base import now
from brainsonfire.analysis.studies import LivePlay
from brainsonfire.charts import Note
from brainsonfire.eeg import Channel, Role
from brainsonfire.eeg.lsl import EVENT_STREAM, EegOutlet, MarkerOutlet, MessageOutlet
from brainsonfire.eeg.lsl._liblsl import liblsl
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, InputKind, Lane
from brainsonfire.flows.offline import import_files
from brainsonfire.flows.players import Player, Task, open_player
from brainsonfire.flows.players._recording import SongRecorder
from brainsonfire.inputs import Cue
from brainsonfire.sessions import BlockWriter, EventChoice, Live, Session

RATE, PLACES, ZERO = 128, ("C3", "Cz", "C4", "Pz"), 500
LIVE = {
    "truth": "keyboard",
    "model": "abc123",
    "participant": "P07",
    "trained_on": ["real"],
    "predicted": {},
    "tolerance_seconds": 0.125,
    "assisted": False,
}


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_xdf(*streams, path="a.xdf"):
    """Each stream is its header's XML, its stamps, and its rows of numbers or its texts."""

    def chunk(tag, number, body):
        return struct.pack("<BIHI", 4, len(body) + 6, tag, number) + body

    def packed(row):
        if isinstance(row, str):
            return struct.pack("<BI", 4, len(row.encode())) + row.encode()
        return np.asarray(row, "<f4").tobytes()

    parts = [b"XDF:"]
    for number, (header, stamps, rows) in enumerate(streams, 1):
        body = b"".join(struct.pack("<Bd", 8, t) + packed(row) for t, row in zip(stamps, rows))
        parts += [chunk(2, number, header.encode())]
        parts += [chunk(3, number, struct.pack("<BI", 4, len(stamps)) + body)]
    Path(path).write_bytes(b"".join(parts))
    return path


def header(name, kind, width, rate, form, more=""):
    return (
        f"<info><name>{name}</name><type>{kind}</type><channel_count>{width}</channel_count>"
        f"<nominal_srate>{rate}</nominal_srate><channel_format>{form}</channel_format>{more}</info>"
    )


def eeg(start=0, stop=40, source="one", gap=(0, 0)):
    times = np.arange(start * RATE, stop * RATE) / RATE
    times = times[(times < gap[0]) | (times >= gap[1])]
    labels = "".join(f"<channel><label>{p}</label><unit>uV</unit></channel>" for p in PLACES)
    more = f"<source_id>{source}</source_id><desc><channels>{labels}</channels></desc>"
    samples = np.random.default_rng(len(source)).normal(0, 10, (len(times), 4))
    return header("amp", "EEG", 4, RATE, "float32", more), ZERO + times, samples


def texts(name, *timed):
    rows = [row if isinstance(row, str) else json.dumps(row) for _, row in timed]
    return header(name, "Markers", 1, 0, "string"), [ZERO + time for time, _ in timed], rows


def block(start, stop, *happenings, review=None, **facts):
    """Each happening is its time, its event, and its lane or other fields."""
    own = {"id": f"at{start}"}
    usual = {"condition": "real", "participant": "P07", "song": "Spark", "input": "keyboard"}
    facts = own | usual | {"strokes_from": "keyboard", "stream": "amp#one"} | facts
    sent, strokes = [(start, facts | {"event": "start"})], 0
    for time, event, more in happenings:
        more = {"lane": more} if isinstance(more, str) else more
        strokes += event == "stroke"
        more = facts | {"left": strokes, "right": 0} | more if event == "status" else more
        sent.append((time, own | {"event": event} | more))
    sent.append((stop, own | {"event": "end", "left": strokes, "right": 0}))
    return sent + [(stop + 0.5, own | {"event": "review", "status": review})] * bool(review)


@pytest.fixture
def imported(settings):
    def run(*streams, left=(), right=(), source="", participant="", folder="s1"):
        choice, said = EventChoice({Lane.LEFT: left, Lane.RIGHT: right}, source=source), []
        files = [Path(write_xdf(*streams))]
        import_files(files, [], choice, None, Path(folder), participant, settings, said.append)
        return Session(folder), " ".join(said)

    return run


def movements(recording, usable=True):
    found = [m for m in recording.movements if m.usable == usable]
    return [(round(m.time, 2), m.lane, round(m.duration, 2)) for m in found]


PAUSED = block(
    1, 9, (2, "stroke", "left"), (3, "pause", {}), (4, "stroke", "left"),
    (5, "resume", {"position": 0}), (6, "stroke", "right"), (7, "note", "left"),
    step=0, label="slow", review="kept",
)  # fmt: skip
DECODED = block(
    31, 38, (33, "stroke", "left"), (33.02, "decision", {"lane": "left", "delay": 0.1, "p": 0.9}),
    (35, "decision", {"lane": "right", "delay": 0.1, "p": 0.8}), input="eeg", live=LIVE,
)  # fmt: skip
PLAIN = texts("BrainsOnFire", (2, "hit/left"), (6, "hit/right"), (35, "hit/right"))


def test_a_file_gives_the_blocks_that_were_played_with_no_flags():
    cued = {"condition": "imagined", "strokes_from": None, "step": 1}
    long_note = 18, "note", {"lane": "right", "seconds": 4}
    events = [
        *PAUSED,
        *block(10, 15, (12, "note", "left"), review="set-aside", **cued),
        *block(16, 24, long_note, review="kept", long_notes=True, **cued),
        *block(25, 29, (27, "note", "left"), condition="observe", strokes_from=None, input="auto"),
        *DECODED,
    ]
    write_xdf(eeg(), texts(EVENT_STREAM, *events), PLAIN)
    told = bof_json("import", "a.xdf", "--session", "s1", "--label", "other")["blocks"]
    assert [(b["left"], b["right"], b["decisions"]) for b in told[-2:]] == [(1, 0, 0), (1, 0, 2)]
    session = Session("s1")
    assert session.participant == "P07"
    assert [(b.condition, b.label, b.status, b.step) for b in session.manifest.blocks] == [
        ("real", "slow", "kept", 0),
        ("imagined", "other", "set-aside", 1),
        ("imagined", "other", "kept", 1),
        ("observe", "other", "kept", None),
        ("real", "other", "kept", None),
    ]
    real, imagined, observed, played = session.recordings()
    assert movements(real) == [(1, "left", 0), (5, "right", 0)]
    # The pause, the stroke in it, and the note that got no stroke.
    assert movements(real, False) == [(2, "left", 2), (3, "left", 0), (6, "left", 0)]
    assert movements(imagined) == [(2, "right", 4)] and session.blocks[1].long_notes
    assert movements(observed) == [(2, "left", 0)]
    assert movements(played) == [(3, "left", 0)]
    play = LivePlay(session, session.blocks[-1])
    assert [d.lane for d in play.detections] == ["left", "right"]
    assert play.strokes.outcome(play.detections).hits == 1


def test_decisions_without_true_strokes_are_never_trained_on(imported):
    events = block(1, 9, (3, "decision", "left"), input="socket", strokes_from=None, decoder="lda")
    session, _ = imported(eeg(), texts(EVENT_STREAM, *events))
    (only,) = session.blocks
    assert (only.condition, only.labelled, only.live.model) == ("play", False, "lda")
    stored = session.read_block(only)
    assert (len(stored.decisions), stored.marks["hit"]) == (1, [])


def test_a_recording_that_began_and_ended_in_mid_block(imported):
    first = block(1, 9, (2, "stroke", "left"), (4, "status", {}), (6, "stroke", "right"))
    last = block(10, 30, (12, "stroke", "left"), (14, "status", {}))
    session, said = imported(eeg(3, 15), texts(EVENT_STREAM, *first[2:], *last[:-1]))
    assert [b.status for b in session.blocks] == ["open", "open"] and not session.unfinished
    assert list(map(movements, session.recordings())) == [[(2, "right", 0)], [(2, "left", 0)]]
    assert "Only 5 s of" in said and "lacks strokes" not in said


def test_lost_strokes_and_a_gap_in_the_eeg_are_no_rest(imported):
    strokes = [(time, "stroke", "left") for time in (3, 6, 12)]
    events = block(1, 14, (2, "status", {}), strokes[0], (4, "status", {}), *strokes[1:])
    events[2] = 3, "{cut off"
    session, said = imported(eeg(gap=(5, 8)), texts(EVENT_STREAM, *events))
    (recording,) = session.recordings()
    assert recording.breaks == (4 * RATE,)
    assert (movements(recording), movements(recording, False)) == (
        [(8, "left", 0)],
        [(1, "left", 2)],
    )
    assert "lacks strokes" in said and "1 event of the game" in said


def test_a_duel_gives_the_blocks_of_whoever_wore_the_cap(imported):
    def duel(first, second):
        one = block(1, 9, (2, "stroke", "left"), stream=first)
        two = block(1, 9, (3, "stroke", "right"), stream=second, participant="P08")
        return texts(EVENT_STREAM, *one), texts(f"{EVENT_STREAM}-2", *two)

    for number, first in enumerate([None, "amp#another"]):
        session, _ = imported(
            eeg(), eeg(source="unused"), *duel(first, "amp#one"), folder=f"d{number}"
        )
        assert session.participant == "P08"
        assert list(map(movements, session.recordings())) == [[(2, "right", 0)]]
    with pytest.raises(BofError, match="--participant"):
        imported(eeg(), *duel(None, None))
    assert len(imported(eeg(), *duel(None, None), participant="P07")[0].blocks) == 1
    write_xdf(eeg(), eeg(source="other"), *duel("amp#one", "amp#other"))
    assert "--stream" in refusal("import", "a.xdf", "--session", "two")
    bof_json("import", "a.xdf", "--session", "two", "--stream", "amp#2")
    assert Session("two").participant == "P08"


def test_named_hits_are_no_strokes_where_the_events_call_them_decisions(imported):
    events = texts(EVENT_STREAM, *PAUSED, *DECODED)
    session, said = imported(eeg(), events, PLAIN, left=["hit/left"], right=["hit/right"])
    assert movements(session.recordings()[0]) == [(2, "left", 0), (6, "right", 0)]
    assert "a decoder's decisions" in said


def plain_song(decoded):
    """Each hit is 70 ms before its note. A decoder sends it only after that note."""
    sent = [(1, "song/start Spark at -3.000")]
    for time, lane in zip(range(3, 9), ["left", "right"] * 3):
        pair = [(time - 0.07, f"hit/{lane}"), (time, f"note/{lane}")]
        sent += pair[::-1] if decoded else pair
    return texts("BrainsOnFire", *sent, (10, "song/end"))


def test_plain_markers_alone_are_never_silently_strokes(imported):
    with pytest.raises(BofError, match="a decoder's decisions"):
        imported(eeg(), plain_song(decoded=True))
    assert not Path("s1").exists()
    session, said = imported(eeg(), plain_song(True), left=["hit/left"], right=["hit/right"])
    assert "only because you named them" in said
    session, said = imported(eeg(), plain_song(decoded=False))
    assert "right only for play on pads or keys" in said
    assert [len(movements(recording)) for recording in session.recordings()] == [6, 6]


def test_an_import_that_is_killed_leaves_no_block_in_use(imported, monkeypatch):
    close, on_disk = BlockWriter.close, []

    def close_and_look(writer):
        close(writer)
        on_disk.append(Session("s1").blocks)

    monkeypatch.setattr(BlockWriter, "close", close_and_look)
    session, _ = imported(eeg(), texts(EVENT_STREAM, *PAUSED, *DECODED))
    assert on_disk == [[], []] and len(session.blocks) == 2


def test_a_real_recording_over_lsl_imports_as_the_games_own(settings, stream_name, imported):
    """The game's recorder and a stand-in for LabRecorder read the same streams."""
    settings, pylsl = settings.changed("eeg", stream=stream_name), liblsl(settings.eeg)
    channels = [Channel(name, name, Role.EEG) for name in PLACES]
    amplifier = EegOutlet(stream_name, RATE, channels, settings.eeg, simulated=True)
    is_over = Event()

    def publish():
        rng, began, sent = np.random.default_rng(0), now(), 0
        while not is_over.wait(0.01):
            if (count := int((now() - began) * RATE) - sent) > 0:
                sent += count
                amplifier.push(rng.normal(0, 10, (count, 4)), began + sent / RATE)

    with ExitStack() as stack:
        (thread := Thread(target=publish)).start()
        stack.callback(thread.join)
        stack.callback(is_over.set)
        player = Player(
            input=InputKind.KEYBOARD, settings=settings, record=Path("own"), participant="P07"
        )
        opened = stack.enter_context(open_player(player, print))
        names = [stream_name, f"{EVENT_STREAM}-{stream_name}", f"BrainsOnFire-{stream_name}"]
        opened.markers.events = MessageOutlet(names[1], settings.eeg)  # no other game has these
        opened.markers._outlet = MarkerOutlet(settings.eeg, f"-{stream_name}")
        inlets = [pylsl.StreamInlet(pylsl.resolve_byprop("name", n, timeout=10)[0]) for n in names]
        for inlet in inlets:
            inlet.open_stream(10)
        sleep(0.3)
        cue = Cue("Spark", 0, (Note(1, Lane.LEFT),), lambda time: now() + time)
        for is_decoded, status in (False, "set-aside"), (False, "kept"), (True, "kept"):
            task = Task("real", int(is_decoded), "slow")
            recorder = SongRecorder(opened.recording, task, Live(**LIVE) if is_decoded else None)
            listeners = [opened.markers, recorder, opened.block_events(task, 9, recorder)]
            for call, *arguments in [
                ("song_started", lambda: cue),
                ("hit_played", lambda: Hit(now(), Lane.LEFT)),
                ("song_paused",),
                ("song_started", lambda: cue),
                ("hit_played", lambda: Hit(now(), Lane.RIGHT)),
                ("step_taken",),
                ("song_ended",),
            ]:
                if is_decoded and call == "step_taken":
                    recorder.log("decision", now() - 0.1, lane="left", delay=0.1, p=0.7)
                given = [argument() for argument in arguments]
                for listener in listeners:
                    getattr(listener, call)(*given)
                sleep(0.12)
            opened.recording.session.mark(recorder.writer.block, status)
        sleep(0.2)
        streams = []
        for inlet in inlets:
            rows, stamps = inlet.pull_chunk(0.0, 10_000)
            rows = [row[0] if isinstance(row[0], str) else row for row in rows]
            streams.append((inlet.info().as_xml(), stamps, rows))

    own, (copy, _) = Session("own"), imported(*streams)
    assert copy.participant == "P07" and len(copy.manifest.blocks) == 3
    for ours, theirs in zip(own.manifest.blocks, copy.manifest.blocks):
        how_stored = {"imported", "processing", "channels"}
        assert ours.model_dump(exclude=how_stored) == theirs.model_dump(exclude=how_stored)
        stored = own.read_block(ours), copy.read_block(theirs)
        assert [kind for _, kind in stored[0].markers()] == [k for _, k in stored[1].markers()]
        assert len(stored[1].markers()) == 2 + bool(ours.live)
        for (mark, _), (same, _) in zip(*(one.markers() for one in stored)):
            # The blocks begin at different samples, so compare where the marks lie in the signal.
            at = [round(m.time * RATE) for m in (mark, same)]
            row = stored[0].signal.read(at[0], at[0] + 1)[0]
            near = stored[1].signal.read(at[1] - 1, at[1] + 2)
            assert mark.lane == same.lane and (near == row).all(axis=1).any()
