import io
import json
import zipfile

import numpy as np
import pytest

from brainsonfire.decoding import load_model
from brainsonfire.errors import BofError


def rewritten(path, name, change):
    content = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return content.getvalue()


def test_a_damaged_newer_or_hostile_model_is_named_as_such(trained, tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "ran"), "w")

    pickled, path = io.BytesIO(), trained / "model.npz"
    np.save(pickled, np.array([Trap()]), allow_pickle=True)
    for content, named in (
        (path.read_bytes()[:5000], "truncated or corrupt"),
        (
            rewritten(
                path, "model.json", lambda t: json.dumps(json.loads(t) | {"format_version": 99})
            ),
            "newer format",
        ),
        (
            rewritten(path, "model.json", lambda t: json.dumps(json.loads(t) | {"eeg": ["Cz"]})),
            "corrupt",
        ),
        (rewritten(path, "baseline.covariance.npy", lambda _: pickled.getvalue()), "corrupt"),
        (rewritten(path, "baseline.covariance.npy", lambda _: bytes(140 * 2**20)), "over 128 MB"),
    ):
        (tmp_path / "model.npz").write_bytes(content)
        with pytest.raises(BofError, match=named):
            load_model(tmp_path / "model.npz")
    assert not (tmp_path / "ran").exists()
