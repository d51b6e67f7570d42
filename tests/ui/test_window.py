import json
import socket
import subprocess
import time

from helpers import bof_json, press_return_until_it_ends, read_until, result_of, write_song

from brainsonfire.game import BestScores


def test_keys_in_a_real_window_play_pause_score_and_replay(display, start, tmp_path, home):
    (home / "settings.toml").write_text("[game]\nhit_window_ms = 1000")
    game = start("play", write_song(tmp_path / "song", "LRL", gap=0.2), "--json")
    read_until(game.stderr, "Playing")
    time.sleep(2.6)  # the hit windows have just opened, which leaves a busy machine the most time
    subprocess.run(["xdotool", "windowsize", display("f", "j"), "700", "500"], check=True)
    display("Escape")
    time.sleep(0.5)
    display("Return")
    read_until(game.stderr, "Playing")
    press_return_until_it_ends(game)
    result = json.loads(game.stdout.read())
    assert (result["notes"], result["hits"], result["strays"], result["finished"]) == (
        3,
        2,
        0,
        True,
    )
    assert (
        bof_json("replay", "--headless")["score"]
        == result["score"]
        == BestScores.load().best[0].score
    )


def test_a_socket_client_plays_and_assisted_scores_are_kept_apart(start, tmp_path):
    song = write_song(tmp_path / "song", "LL")
    game = start("play", song, "--input", "socket", "--port", 0, "--headless", "--json")
    port = int(read_until(game.stderr, "Waiting").strip(".\n").rpartition(":")[2])
    with socket.create_connection(("127.0.0.1", port), 20) as client, client.makefile() as lines:
        song = json.loads(read_until(lines, '"song"'))
        zero = time.monotonic() - song["position"]
        for note in song["notes"]:
            time.sleep(max(0, zero + note + 0.15 - time.monotonic()))
            hit = {"event": "left", "age": time.monotonic() - zero - note, "assisted": True}
            client.sendall(json.dumps(hit).encode() + b"\n")
    result = result_of(game)
    assert (result["hits"], result["assisted"]) == (2, True)
    assert [best.assisted for best in BestScores.load().best] == [True]
