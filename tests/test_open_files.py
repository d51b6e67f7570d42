"""Windows refuses to replace a file that is open. Elsewhere this passes at the first try."""

import threading
from pathlib import Path

from brainsonfire._base import read_bytes, replace_file


def test_a_file_is_replaced_although_a_reader_has_it_open_for_a_moment():
    path = Path("model.npz")
    path.write_bytes(b"old")
    with path.open("rb") as reader:
        closing = threading.Timer(0.1, reader.close)
        closing.start()
        replace_file(path, b"new")
        closing.join()
    assert read_bytes(path, 10) == b"new"
