"""Where electrodes sit, and what they see of a source. Metres; x right, y forward, z up."""

import warnings
from collections.abc import Sequence
from functools import cache

import numpy as np

from brainsonfire._base import Floats

HEAD_RADIUS_M = 0.095


@cache
def _places() -> dict[str, Floats]:
    """Unit vectors to the 10-5 places. The equator runs through Fpz, T8, Oz and T7."""
    from mne.channels import get_builtin_montages, make_standard_montage

    def positions(montage: str) -> dict[str, Floats]:
        return dict(make_standard_montage(montage).get_positions()["ch_pos"])

    exact = positions("biosemi64")
    measured = positions(
        "colin27_1005" if "colin27_1005" in get_builtin_montages() else "standard_1005"
    )
    # Carry the measured head's places over to the sphere, by the ones that both have.
    known = np.array([[*measured[name], 1] for name in exact])
    transform = np.linalg.lstsq(known, np.array(list(exact.values())), rcond=None)[0]
    places = {name: np.append(at, 1) @ transform for name, at in measured.items()} | exact
    for size in (128, 256):
        places |= {f"{label}_{size}": at for label, at in positions(f"biosemi{size}").items()}
    return {name: at / np.linalg.norm(at) for name, at in places.items()}


def flat_positions(names: Sequence[str]) -> dict[str, tuple[float, float]]:
    """Places seen from above, nose up, the equator at radius 1. Unknown names are left out."""
    flat = {}
    for name in names:
        if name in _places():
            x, y, z = _places()[name]
            scale = np.arccos(z) / (np.pi / 2) / max(np.hypot(x, y), 1e-9)
            flat[name] = (float(x * scale), float(y * scale))
    return flat


def electrode_directions(names: Sequence[str]) -> Floats:
    """Unit vectors from the centre of the head to these electrodes, as (electrodes, 3)."""
    return np.array([_places()[name] for name in names])


def scalp_maps(names: Sequence[str], positions: Floats, directions: Floats) -> Floats:
    """(sources, electrodes) potentials of dipoles in a four-shell sphere, each with a peak of 1."""
    import mne

    with mne.use_log_level("error"), warnings.catch_warnings(action="ignore"):
        info = mne.create_info(list(names), 100, "eeg")
        at = dict(zip(names, HEAD_RADIUS_M * electrode_directions(names)))
        info.set_montage(mne.channels.make_dig_montage(at, coord_frame="head"))
        head = mne.make_sphere_model((0.0, 0.0, 0.0), HEAD_RADIUS_M)
        sources = mne.setup_volume_source_space(pos={"rr": positions, "nn": directions})
        gain = mne.make_forward_solution(info, None, sources, head)["sol"]["data"]
    maps = np.einsum("esk,sk->se", gain.reshape(len(names), -1, 3), directions)
    return maps / np.abs(maps).max(axis=1, keepdims=True)
