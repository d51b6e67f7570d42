"""Where the electrodes of known caps sit."""

from collections.abc import Iterable

BIOSEMI_LABELS = tuple(f"{bank}{number}" for bank in "ABCDEFGH" for number in range(1, 33))
BIOSEMI_CAPS = {
    64: """Fp1 AF7 AF3 F1 F3 F5 F7 FT7 FC5 FC3 FC1 C1 C3 C5 T7 TP7 CP5 CP3 CP1 P1 P3 P5 P7 P9 PO7
        PO3 O1 Iz Oz POz Pz CPz Fpz Fp2 AF8 AF4 AFz Fz F2 F4 F6 F8 FT8 FC6 FC4 FC2 FCz Cz C2 C4 C6
        T8 TP8 CP6 CP4 CP2 P2 P4 P6 P8 P10 PO8 PO4 O2""".split(),  # noqa: SIM905
    32: """Fp1 AF3 F7 F3 FC1 FC5 T7 C3 CP1 CP5 P7 P3 Pz PO3 O1 Oz O2 PO4 P4 P8 CP6 CP2 C4 T8 FC6
        FC2 F4 F8 AF4 Fp2 Fz Cz""".split(),  # noqa: SIM905
}

# The electrodes of the dense caps that lie within 6 degrees of a 10-10 place, by MNE's montages.
_DENSE_CAPS = {
    128: """C29=Fp1 C17=Fpz C16=Fp2 C30=AF7 C31=AF5 C27=AF1 C19=AFz C14=AF2 C8=AF8 D7=F7 D4=F3
        C25=F1 C21=Fz C12=F2 C4=F4 C7=F8 D8=FT7 D10=FC5 D12=FC3 C23=FCz B31=FC4 B29=FC6
        B27=FT8 D23=T7 D21=C5 D19=C3 D14=C1 A1=Cz B20=C2 B22=C4 B24=C6 B26=T8 D24=TP7
        D26=CP5 D28=CP3 A3=CPz B18=CP4 B16=CP6 B14=TP8 D31=P7 A7=P3 A5=P1 A19=Pz A32=P2
        B4=P4 B11=P8 A12=PO9 A10=PO7 A9=PO5 A17=PO1 A21=POz A30=PO2 B6=PO6 B7=PO8
        B9=PO10 A15=O1 A23=Oz A28=O2 A13=I1 A25=Iz A26=I2""",
    256: """E29=Fp1 E12=Fpz D32=Fp2 F10=AF7 F9=AF5 E31=AF3 E25=AF1 E14=AFz E8=AF2 D30=AF4 D25=AF6
        D24=AF8 F28=F7 F14=F5 F7=F3 E17=Fz D27=F4 D20=F6 D12=F8 F31=FT7 G8=FC5 F23=FC3
        E1=FCz D5=FC4 D7=FC6 D9=FT8 G11=T7 G16=C3 F21=C1 A1=Cz C25=C2 C23=C4 C18=T8
        G23=TP7 G25=CP5 H6=CP3 H2=CP1 A4=CPz B21=CP2 B23=CP4 C15=CP6 C13=TP8 G30=P7
        H9=P5 H19=P3 A6=Pz B18=P4 B26=P6 C11=P8 H14=PO9 H16=PO7 H17=PO5 H27=PO3 A9=PO1
        A21=POz A26=PO2 B7=PO4 B16=PO6 B15=PO8 B13=PO10 H29=O1 A19=Oz B9=O2 H31=I1
        A16=Iz B11=I2""",
}
UNICORN_PLACES = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
UNICORN_CHANNELS = 17
"""After the EEG come three accelerometers, three gyroscopes, the battery, a counter and a flag."""


def biosemi_names(size: int) -> dict[str, str]:
    """Map Biosemi's labels (A1, A2...) to electrode names, for a cap of this size.

    An electrode of a dense cap that is at no 10-10 position gets a name such as `A2_128`.
    """
    if size in BIOSEMI_CAPS:
        return dict(zip(BIOSEMI_LABELS, BIOSEMI_CAPS[size]))
    places = dict(pair.split("=") for pair in _DENSE_CAPS[size].split())
    return {label: places.get(label, f"{label}_{size}") for label in BIOSEMI_LABELS[:size]}


def are_biosemi_labels(labels: Iterable[str]) -> bool:
    """Whether these are Biosemi's labels. A1 and A2 prove nothing: they also name the ear lobes."""
    return {"A3", "A4"} <= set(labels)
