"""The electrodes of the headsets in docs/headsets.md."""

from collections.abc import Sequence

from brainsonfire.errors import BofError

WHOLE_CAP = "cap"
_BEST_8, _USUAL_8 = "C3,C4,C1,C2,Fz,CPz,F7,F8", "Fp1,Fp2,C3,C4,P7,P8,O1,O2"
HEADSETS = {
    "openbci-16": f"{_BEST_8},C5,C6,CP5,CP6,FC3,FC4,Cz,FCz",
    "openbci-8": _BEST_8,
    "daisy": f"{_USUAL_8},F7,F8,F3,F4,T7,T8,P3,P4",
    "cyton": _USUAL_8,
    "crown": "CP3,C3,F5,PO3,PO4,F6,C4,CP4",
    "unicorn": "Fz,C3,Cz,C4,Pz,PO7,Oz,PO8",
    "epoc": "AF3,F7,F3,FC5,T7,P7,O1,O2,P8,T8,FC6,F4,F8,AF4",
    "muse": "TP7,AF7,AF8,TP8",  # PhysioNet's cap has no TP9 and TP10
}


def electrodes_of(headset: str, cap: Sequence[str]) -> list[str]:
    """`headset` is a name, or electrodes with commas between them."""
    if headset == WHOLE_CAP:
        return list(cap)
    electrodes = list(dict.fromkeys(HEADSETS.get(headset, headset).split(",")))
    if unknown := [name for name in electrodes if name not in cap]:
        raise BofError(
            f"'{unknown[0]}' is neither a headset ({', '.join(HEADSETS)}) "
            f"nor an electrode of the cap ({' '.join(cap)})."
        )
    return electrodes
