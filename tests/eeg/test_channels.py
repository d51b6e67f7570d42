import mne
import numpy as np
import pytest

from brainsonfire.decoding.signal import pick
from brainsonfire.eeg import (
    BIOSEMI_CAPS,
    BIOSEMI_LABELS,
    Declared,
    Role,
    describe_channels,
    electrode_directions,
    names,
)
from brainsonfire.errors import BofError

EXTERNAL = [f"EX{n}" for n in range(1, 9)]


def describe(labels, settings, unit="microvolts", size=10, **changes):
    samples = np.random.default_rng(0).normal(0, size, (50, len(labels)))
    declared = [Declared(label, unit) for label in labels]
    return describe_channels(declared, samples, settings.changed("eeg", **changes).eeg)


@pytest.mark.parametrize("size", [32, 64])
def test_the_caps_agree_with_mne(size):
    assert BIOSEMI_CAPS[size] == mne.channels.make_standard_montage(f"biosemi{size}").ch_names


@pytest.mark.parametrize("sent", [64, 256])
def test_biosemis_layout_is_read_by_label(settings, sent):
    labels = ["Trig1", *BIOSEMI_LABELS[:sent], *EXTERNAL, *(f"AUX{n}" for n in range(1, 17))]
    channels, _ = describe(labels[::-1], settings)
    by_label = {channel.label: channel for channel in channels}
    assert [by_label[label].name for label in ("A13", "B16", "B18")] == ["C3", "Cz", "C4"]
    assert sorted(names(channels, Role.EEG)) == sorted(BIOSEMI_CAPS[64])
    assert [by_label[label].role for label in ("Trig1", "EX1", "EX5", "EX8", "AUX3")] == [
        Role.TRIGGER, Role.EOG, Role.EMG_LEFT, Role.EMG_RIGHT, Role.OTHER,
    ]  # fmt: skip


def test_half_a_cap_is_remarked_on(settings):
    assert "sends 32 electrodes" in describe(BIOSEMI_LABELS[:32], settings)[1][0]


def test_names_match_whatever_their_case_or_padding(settings):
    labels = ["Fc5.", "EEG C3-REF", " cz ", "FPZ", "T3", "EEG C4-A1", "A1", "EKG", "Deltoid"]
    channels, remarks = describe(labels, settings)
    assert names(channels, Role.EEG) == ["FC5", "C3", "Cz", "Fpz", "T7", "C4"]
    assert "Deltoid" in remarks[0]


def test_missing_names_are_numbered_and_duplicates_are_refused(settings):
    assert names(describe(["", ""], settings)[0], Role.EEG) == ["Ch1", "Ch2"]
    with pytest.raises(BofError, match=r"C3, c3\."):
        describe(["C3", "c3.", "C4"], settings)


@pytest.mark.parametrize(
    ("unit", "size", "microvolts"),
    [
        ("\u00b5V", 10, 1),
        ("V", 1e-5, 1e6),
        ("mV", 0.01, 1e3),
        ("", 10, 1),
        ("", 1e-5, 1e6),
        ("uV", 1e-5, 1e6),
    ],
)
def test_units_are_taken_as_declared_unless_absent_or_absurd(settings, unit, size, microvolts):
    assert describe(["C3", "C4"], settings, unit, size)[0][0].microvolts == microvolts


def test_an_unclear_unit_is_asked_for(settings):
    with pytest.raises(BofError, match=r"eeg\.unit"):
        describe(["C3", "C4"], settings, "", 0.005)


@pytest.mark.parametrize(
    ("size", "motor"), [(128, ["D19", "A1", "B22"]), (256, ["G16", "A1", "C23"])]
)
def test_a_dense_cap_gets_its_true_places_and_an_older_model_its_labels(settings, size, motor):
    labels = BIOSEMI_LABELS[:size]
    channels, _ = describe(
        [f"{label}_Box{box}" for box in (1, 2) for label in labels], settings, biosemi_cap=size
    )
    eeg = names(channels, Role.EEG)
    assert [labels[eeg.index(name)] for name in ("C3", "Cz", "C4")] == motor
    true = np.array(
        list(
            mne.channels.make_standard_montage(f"biosemi{size}").get_positions()["ch_pos"].values()
        )
    )
    cosines = np.sum(electrode_directions(eeg) * true, axis=1) / np.linalg.norm(true, axis=1)
    assert cosines.min() > np.cos(np.radians(6))
    assert pick(channels, labels, "") == list(range(size))


@pytest.mark.parametrize(
    "reference", ["-Cz", ":A2", "/M1", "-A1+A2", " (Ref)", "-LM", "_AVG", "-(A1+A2)"]
)
def test_a_label_may_name_its_reference(settings, reference):
    channels, _ = describe([f"{name}{reference}" for name in ("C3", "C4", "Fp1")], settings)
    assert names(channels, Role.EEG) == ["C3", "C4", "Fp1"]


def test_a_bipolar_pair_is_no_place(settings):
    assert names(describe(["F3-C3", "C3-P3", "F4-C4"], settings)[0], Role.EEG)[1] == "C3-P3"
