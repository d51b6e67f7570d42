"""Whatever a recording says of its events and its filtering is used, or named as not used."""

import json
import warnings

import mne
import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from brainsonfire import Model, Session, evaluate, train
from brainsonfire.eeg import processing_cautions, stated_filters
from brainsonfire.eeg.files import read_raw
from brainsonfire.eeg.files._filters import brainvision_filters
from brainsonfire.errors import BofError, BofWarning
from brainsonfire.events import Lane
from brainsonfire.sessions import (
    EventChoice,
    add_imported_block,
    read_import,
    with_movements,
    writing,
)

RATE, NAMES = 128, ["C3", "Cz", "C4", "Pz"]
TIMES, HANDS = [2.0, 4.0, 6.0, 8.0], ["left", "right"] * 2
BY_NAME = EventChoice({lane: [] for lane in Lane})
BY_NUMBER = EventChoice({Lane.LEFT: ["1"], Lane.RIGHT: ["2"]})


@pytest.fixture(autouse=True)
def _quiet_mne():
    with mne.use_log_level("error"):
        yield


def raw_of(codes=HANDS, times=TIMES, port=None, seconds=45, slope=1.0, seed=0):
    """Noise whose power falls as 1/f to the `slope`."""
    white = np.random.default_rng(seed).normal(size=(len(NAMES), seconds * RATE))
    hertz = np.maximum(np.fft.rfftfreq(seconds * RATE, 1 / RATE), 0.02)
    volts = np.fft.irfft(np.fft.rfft(white) / hertz ** (slope / 2))
    volts *= 2e-5 / volts.std()
    info = mne.create_info(NAMES, RATE, "eeg")
    if port is not None:
        volts = np.vstack([volts, port])
        info = mne.create_info([*NAMES, "STI 014"], RATE, ["eeg"] * len(NAMES) + ["stim"])
    return mne.io.RawArray(volts, info).set_annotations(mne.Annotations(times, 0, codes))


def port_of(idle, *pulses):
    """Each pulse is the samples that follow a stroke, for the left hand and then the right."""
    port = np.full(45 * RATE, float(idle))
    for time, pulse in zip(TIMES, pulses * 2):
        port[round(time * RATE) :][: len(pulse)] = pulse
    return port


def checked(raw, choice=BY_NAME):
    recording, remarks = with_movements(read_raw(raw, "raw"), "raw", choice)
    return [(m.time, str(m.lane)) for m in recording.movements], " ".join(remarks)


STROKES = list(zip(TIMES, HANDS))


def test_nothing_is_said_of_an_ordinary_recording():
    assert checked(raw_of()) == (STROKES, "")


def test_every_unused_code_is_named_with_its_count():
    raw = raw_of([*HANDS, "T0", "T0", "BAD_blink"], [*TIMES, 9, 10, 11], port_of(0, [7], [7]))
    assert checked(raw) == (
        STROKES,
        "These events are not used: 7 (4x), T0 (2x), BAD_blink (1x).",
    )


@pytest.mark.parametrize("other", ["cue", "foot", "Stimulus", "eye/saccade", "unheard_of"])
def test_responses_go_before_other_tags(other):
    codes = [f"{tag}/{hand}" for tag in ("response", other) for hand in HANDS]
    strokes, said = checked(raw_of(codes, TIMES + [time - 1 for time in TIMES]))
    assert strokes == STROKES
    assert f"{other}/left (2x)" in said


def test_moabbs_names_are_strokes():
    assert checked(raw_of([f"{hand}_hand" for hand in HANDS])) == (STROKES, "")


def test_feet_are_strokes_only_when_named_in_full():
    raw = raw_of([f"foot/{hand}" for hand in HANDS])
    with pytest.raises(BofError, match="foot/left"):
        checked(raw)
    assert checked(raw, EventChoice({lane: [f"foot/{lane}"] for lane in Lane})) == (STROKES, "")


@pytest.mark.parametrize("idle", [0, -1, 3, 128, 255, 65535])
@pytest.mark.parametrize("length", [1, 5])
def test_a_port_may_rest_at_any_value(idle, length):
    port = port_of(idle, [1] * length, [2] * length)
    assert checked(raw_of([], [], port), BY_NUMBER) == (STROKES, "")


def test_a_port_may_hold_each_code_until_the_next():
    port = np.zeros(45 * RATE)
    for time, code in zip(TIMES, [1, 2, 1, 2]):
        port[round(time * RATE) :] = code
    assert checked(raw_of([], [], port), BY_NUMBER) == (STROKES, "")


def test_evaluate_names_a_stim_channel_and_can_use_it():
    raw, found = raw_of([], [], port_of(0, [1], [2])), [(t, t, hand) for t, hand in STROKES]
    with pytest.warns(BofWarning) as caught:
        evaluate(found, raw)
    assert "1 (2x), 2 (2x)" in str(caught[0].message)
    assert evaluate(found, raw, left=1, right=2).hit_rate == 1


def test_epochs_are_pointed_to_their_classifier():
    with pytest.raises(BofError, match="EpochClassifier"):
        train(mne.make_fixed_length_epochs(raw_of(), 1.0))


@pytest.mark.parametrize("slope", [0, 1, 2])
def test_only_a_filter_is_taken_for_one(slope):
    for seed in range(10):
        assert checked(raw_of(slope=slope, seed=seed))[1] == ""
    raw = raw_of(slope=slope)
    sections = butter(4, 0.5, "highpass", fs=RATE, output="sos")
    assert "slow waves" in checked(raw.copy().apply_function(lambda x: sosfilt(sections, x)))[1]
    hidden = mne.io.RawArray(raw.copy().filter(1, 40).get_data(), raw.info)
    assert "does not declare" in checked(hidden.set_annotations(raw.annotations))[1]


def test_a_block_remembers_its_filters(tmp_path, settings):
    raw_of().filter(0.1, 30).save(tmp_path / "a_raw.fif")
    recording, remarks = read_import(tmp_path / "a_raw.fif", None, BY_NAME, settings.eeg)
    with writing(tmp_path / "s", settings) as session:
        add_imported_block(session, "real", recording)
    stored = Session(tmp_path / "s")
    later = processing_cautions(stored.recordings())[0], checked(stored.to_mne()[0])[1]
    for said in (remarks[0], *later):
        assert "a high-pass at 0.1 Hz and a low-pass at 30 Hz" in said


def test_a_reference_that_is_not_declared_is_named():
    raw = raw_of()
    raw[:] = raw.get_data() - raw.get_data("Cz")
    assert "the reference: Cz" in checked(raw)[1]


def test_projections_are_named():
    raw = raw_of()
    raw.add_proj(mne.compute_proj_raw(raw, n_eeg=1))
    assert "projections are not applied" in checked(raw)[1]
    assert "Projections were applied" in checked(raw.apply_proj())[1]


@pytest.mark.parametrize(
    ("text", "band"),
    [
        ("HP:0.1Hz LP:75Hz N:50Hz", (0.1, 75)),
        ("HP: DC; LP: 417 Hz", (0, 417)),
        ("HP:0,5 LP:1kHz", (0.5, 1000)),
        ("HP:10s LP:0Hz", (0.0159, 0)),
    ],
)
def test_filters_in_words(text, band):
    stated = stated_filters([text])
    assert (stated.highpass_hz, stated.lowpass_hz) == pytest.approx(band, rel=0.01)


def test_brainvisions_time_constants_and_software_filters():
    comment = (
        "#     Name   Phys. Chn.   Resolution / Unit   Low Cutoff [s]   High Cutoff [Hz]   Notch\n"
        "1     C3     1            0.1 µV              10               250                Off\n"
        "2     C4     2            0.1 µV              DC               0                  Off\n\n"
        "#     Low Cutoff [s]   High Cutoff [Hz]   Notch [Hz]\n"
        "1     0.159            40                 Off\n"
    )
    first, second = (stated_filters([text]) for text in brainvision_filters(comment, 2))
    assert (round(first.highpass_hz, 2), first.lowpass_hz) == (1, 40)
    assert (second.highpass_hz, second.lowpass_hz) == (0, 0)


def test_a_bids_sidecars_filters_are_named(tmp_path, settings):
    raw_of().save(path := tmp_path / "sub-01_task-a_eeg.fif")
    filters = {"High-pass": {"order": 4, "cutoff (Hz)": 1}, "ASR": {"burst": 20}}
    path.with_suffix(".json").write_text(json.dumps({"SoftwareFilters": filters}))
    said = " ".join(read_import(path, None, BY_NAME, settings.eeg)[1])
    assert "a high-pass at 1 Hz and ASR" in said


def test_a_zeroed_reference_is_named_and_most_hits_remain(trained):
    model, raw = Model.load(trained), Session(trained).to_mne("real")[0].crop(0, 45)
    with warnings.catch_warnings():
        warnings.simplefilter("error", BofWarning)
        usual = evaluate(model.decode(raw), raw).hit_rate
    with pytest.warns(BofWarning, match="new reference"):
        hits = evaluate(model.decode(raw.set_eeg_reference(["Cz"])), raw).hit_rate
    assert hits >= 0.7 * usual > 0.3


# Each of the following was reported by users of MNE-Python, under the number given.


def test_a_port_whose_bits_switch_a_sample_apart():  # 1102
    choice = EventChoice({Lane.LEFT: ["17"], Lane.RIGHT: ["16"]})
    strokes, said = checked(raw_of([], [], port_of(0, [16, 17, 17, 17], [16] * 4)), choice)
    assert ([hand for _, hand in strokes], said) == (HANDS, "")


def test_a_port_that_reads_negative():  # 2959
    choice = EventChoice({Lane.LEFT: ["32771"], Lane.RIGHT: ["2"]})
    assert checked(raw_of([], [], port_of(0, [-32765] * 3, [2] * 3)), choice) == (STROKES, "")


def test_codes_that_saving_left_just_under_whole_numbers():  # 4457
    port = port_of(0, [0.99999] * 3, [1.99999] * 3)
    assert checked(raw_of([], [], port), BY_NUMBER) == (STROKES, "")


def test_a_trigger_on_the_first_sample():  # 3696
    port = port_of(0, [1] * 3, [2] * 3)
    port[:3] = 2
    assert checked(raw_of([], [], port), BY_NUMBER)[0] == [(0, "right"), *STROKES]


def test_a_cropped_and_saved_raw_without_a_date(tmp_path):  # 9527
    raw_of().crop(1).save(tmp_path / "a_raw.fif")
    strokes, _ = checked(mne.io.read_raw(tmp_path / "a_raw.fif"))
    assert strokes == [(time - 1, hand) for time, hand in STROKES]


def test_joined_raws():  # 5839, 10195
    strokes, said = checked(mne.concatenate_raws([raw_of(), raw_of(seed=1).crop(1)]))
    assert strokes == STROKES + [(time + 44, hand) for time, hand in STROKES]
    assert "not used" not in said


def test_a_filter_on_some_channels_which_info_does_not_record():  # 3577
    raw = raw_of().filter(1, None, picks=["C3"])
    assert raw.info["highpass"] == 0
    assert "C3" in checked(raw)[1]
