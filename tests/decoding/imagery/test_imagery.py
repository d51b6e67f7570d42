"""The imagery decoder and its learning, on a simpler head than the decoder assumes."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from brainsonfire.decoding.imagery import (
    DEFAULT_PHYSIONET_PERSON,
    STARTING_WEIGHTS,
    LabelledNote,
    LeanDecoder,
    PlayersNotes,
    check_electrodes,
    decode_leans,
    fit_starting_weights,
    imagery_model_bytes,
    learn,
    load_imagery_model,
    long_notes_of,
    parse_imagery_model,
)
from brainsonfire.eeg import Channel, Movement, Recording, Role, electrode_directions
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.steering import Steering

RATE = 128
CAP = "Fp1 Fp2 F7 F3 Fz F4 F8 FC5 FC1 FC2 FC6 T7 C3 Cz C4 T8 CP5 CP1 CP2 CP6 P7 P3 Pz P4 P8 O1 O2"
CAP = tuple(CAP.split())
THREE = ("C3", "Cz", "C4")
START = load_imagery_model(STARTING_WEIGHTS)


def around(place, cap):
    distances = np.linalg.norm(electrode_directions(cap) - electrode_directions([place]), axis=1)
    return np.exp(-((distances / 0.5) ** 2))


def noise_in(band, count, rng):
    sections = signal.butter(2, band, "bandpass", fs=RATE, output="sos")
    noise = signal.sosfilt(sections, rng.normal(size=count))
    return noise / noise.std()


@cache
def song(does="imagines", cap=CAP, notes=16, seed=0):
    """After 10 s of rest, notes of 3 s. The player `imagines`, `clenches` or does `nothing`."""
    rng = np.random.default_rng(seed)
    lanes = [Lane(lane) for lane in rng.permutation(np.resize(["left", "right"], notes))]
    cues = [Movement(10.0 + 4.5 * index, lane, 3.0) for index, lane in enumerate(lanes)]
    count = round((10 + 4.5 * notes) * RATE)
    samples = 2 * rng.normal(size=(count, len(cap)))
    for place in CAP:
        samples += 4 * np.outer(noise_in((1, 40), count, rng), around(place, cap))
    for lane, opposite, temple in ((Lane.LEFT, "C4", "T7"), (Lane.RIGHT, "C3", "T8")):
        asked = np.zeros(count)
        for cue in cues:
            asked[round(cue.time * RATE) : round((cue.time + 3) * RATE)] = cue.lane == lane
        rhythm = 8 * noise_in((9, 26), count, rng) * (1 - 0.7 * asked * (does == "imagines"))
        samples += np.outer(rhythm, around(opposite, cap))
        if does == "clenches":
            samples += np.outer(15 * noise_in((15, 60), count, rng) * asked, around(temple, cap))
    channels = [Channel(name, name, Role.EEG) for name in cap]
    return Recording.of_array(samples, RATE, channels).with_movements(cues)


def samples_of(recording):
    return recording.read(0, recording.n_samples).copy()


def with_samples(recording, samples):
    return replace(recording, read=lambda start, stop: samples[start:stop])


def played(model, recording):
    leans = list(decode_leans(model, recording.with_movements([])))
    return Steering.of_leans(long_notes_of(recording), leans)


def decoder_of(recording):
    return LeanDecoder(START, RATE, recording.channels, "the test")


@pytest.mark.parametrize("cap", [CAP, THREE, ("C3", "C4"), ("FC3", "CP3", "FC4", "CP4")])
def test_the_starting_weights_steer_any_cap_over_the_motor_cortex(cap):
    assert played(START, song(cap=cap)).won >= 15


def test_leans_come_eight_times_a_second_whatever_the_chunks_and_whatever_comes_later():
    recording = song(notes=2)
    samples, whole = samples_of(recording), list(decode_leans(START, recording))
    assert np.allclose(np.diff([lean.time for lean in whole]), 1 / 8)
    decoder, cuts = decoder_of(recording), np.sort(np.random.default_rng(1).integers(0, 1500, 60))
    early = [lean for chunk in np.split(samples[:1500], cuts) for lean in decoder.push(chunk)]
    assert np.abs(early)[:, 1].max() > 0.1
    assert np.allclose(early, whole[: len(early)], atol=1e-8)


@pytest.mark.parametrize("rate", [125, 160, 250, 2048])
def test_the_samples_that_it_wants_never_overshoot_a_lean(rate):
    decoder = LeanDecoder(START, rate, song(cap=THREE).channels, "the test")
    rng, given, late = np.random.default_rng(0), 0, []
    while len(late) < 10:
        wanted = decoder.samples_wanted
        given += wanted
        late += [
            given - 1 - lean.time * rate for lean in decoder.push(rng.normal(size=(wanted, 3)))
        ]
    assert np.abs(late).max() < 1


def test_neither_the_reference_nor_the_gain_changes_a_lean():
    recording = song(notes=2)
    samples = samples_of(recording)
    other = with_samples(recording, 0.5 * (samples - samples.mean(axis=1, keepdims=True)) + 20_000)
    assert np.allclose(*(list(decode_leans(START, one)) for one in (recording, other)), atol=1e-3)


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (["TP9", "AF7", "AF8", "TP10"], "over the motor cortex"),
        (["C3", "Cz", "Pz"], "right motor cortex"),
        (["Ch1", "Ch2"], "places are not known"),
    ],
)
def test_a_headset_that_cannot_steer_is_told_why(names, words):
    with pytest.raises(BofError, match=words):
        check_electrodes(names)


def test_a_small_headset_is_said_not_to_be_held_to_the_brain():
    assert (check_electrodes(CAP), check_electrodes(THREE)) == ("brain", "all")
    assert "cannot be held to the brain" in decoder_of(song(cap=THREE)).remarks[0]
    assert not decoder_of(song()).remarks


@pytest.mark.parametrize("fault", ["flat", "noisy", "nan"])
@pytest.mark.parametrize("cap", [CAP, THREE])
def test_a_faulty_electrode_is_named_and_does_not_steer_and_can_be_mended(cap, fault):
    recording = song("nothing", cap, notes=4)
    samples, spoilt = samples_of(recording), slice(12 * RATE, 20 * RATE)
    noise = 120 * np.random.default_rng(0).normal(size=8 * RATE)
    samples[spoilt, cap.index("C3")] = {"flat": 0, "noisy": noise, "nan": np.nan}[fault]
    decoder = decoder_of(recording)
    decoder.push(samples[: spoilt.start])
    assert (decoder.state, decoder.problem) == ("ok", None)

    leans = np.array(decoder.push(samples[spoilt]))[:, 1]
    assert decoder.bad_channels == ["C3"]
    assert f"C3 is {'noisy' if fault == 'noisy' else 'flat'}" in decoder.problem
    if cap == THREE:
        assert decoder.state == "poor"
        assert not leans[2:].any()
    else:  # its neighbours stand in
        assert decoder.state == "ok"
        assert abs(leans.mean()) < 0.3

    decoder.push(samples[spoilt.stop :])
    assert (decoder.state, decoder.problem) == ("ok", None)


def test_a_stream_of_zeros_never_leans():
    decoder = decoder_of(song())
    assert not np.array(decoder.push(np.zeros((3 * RATE, len(CAP)))))[:, 1].any()
    assert decoder.state == "poor"


def test_learning_mends_weights_that_do_not_suit_the_player_and_is_tested_before_it_learns():
    useless = replace(START, weights=np.zeros_like(START.weights))
    model = learn([song()], useless)
    assert played(model, song(seed=1)).won >= 15
    assert not model.artefacts.patterns.size
    # The first round is judged by the useless weights, which win nothing.
    assert (model.card.own_notes, model.card.steering.notes) == (16, 16)
    assert 8 <= model.card.steering.won <= 12


def test_a_clenched_jaw_is_set_aside_and_cannot_be_learnt():
    model = learn([song("clenches")])
    peaks = {CAP[index] for index in np.abs(model.artefacts.patterns).argmax(axis=0)}
    assert {"T7", "T8"} <= peaks
    assert not played(model, song("clenches", notes=24, seed=1)).can_steer
    again = parse_imagery_model(imagery_model_bytes(model), Path("imagery.npz"))
    assert np.array_equal(again.artefacts.at(list(CAP)), model.artefacts.patterns)
    assert again.card.steering == model.card.steering


def test_with_no_effect_learning_seldom_says_that_a_player_can_steer(monkeypatch):
    # The features are drawn directly, so that this can afford many players.
    rng = np.random.default_rng(0)

    def noise(recording):
        sizes = [rng.normal(size=START.weights.shape) for _ in recording.movements]
        return [LabelledNote(cue.lane, size[None]) for cue, size in zip(recording.movements, sizes)]

    monkeypatch.setattr("brainsonfire.decoding.imagery._learning.labelled_notes", noise)
    monkeypatch.setattr(
        "brainsonfire.decoding.imagery._learning.note_covariance", lambda *_: np.empty(0)
    )
    recording, told = song(cap=THREE), []
    for _ in range(60):
        lanes = rng.permutation([cue.lane for cue in recording.movements])
        cues = [cue._replace(lane=Lane(lane)) for cue, lane in zip(recording.movements, lanes)]
        told.append(learn([recording.with_movements(cues)]).card.steering)
    assert np.mean([one.can_steer for one in told]) <= 0.1
    assert np.mean([one.share for one in told]) == pytest.approx(0.5, abs=0.05)


def test_the_learning_curve_tests_the_same_later_notes_at_every_point():
    curve = PlayersNotes([song(cap=THREE)]).learning_curve()
    assert [point.notes_learnt for point in curve] == [0, 2, 4, 8]
    assert {point.steering.notes for point in curve} == {8}


def test_starting_weights_use_only_the_hand_area_and_favour_the_band_that_tells():
    features = np.random.default_rng(0).normal(size=(200, 4, *START.weights.shape))
    features[:, :, 1, :] += np.resize([-1, 1], 200)[:, None, None]
    weights = fit_starting_weights(list(map(LabelledNote, [*Lane] * 100, features)))
    assert not weights[:, 1:].any()
    assert weights[:, 0].argmax() == 1


def test_the_shipped_weights_have_not_seen_the_demos_person():
    assert DEFAULT_PHYSIONET_PERSON not in START.card.physionet_people
    assert DEFAULT_PHYSIONET_PERSON in START.card.physionet_shares


@pytest.mark.parametrize(
    "content",
    [b"", imagery_model_bytes(replace(START, weights=np.ones(3)))],
    ids=["empty", "misshapen"],
)
def test_a_damaged_model_is_refused(content):
    with pytest.raises(BofError, match="corrupt"):
        parse_imagery_model(content, Path("imagery.npz"))


def test_a_stored_model_of_format_4_opens_whole_and_still_steers():
    model = load_imagery_model(Path(__file__).parents[2] / "fixtures/v4/imagery.npz")
    assert (model.card.participant, model.card.steering) == ("P01", Steering(16, 9, 0.5))
    assert model.artefacts.electrodes == CAP
    assert model.weights[1, 0] == pytest.approx(1.39085, abs=1e-5)
    assert played(model, song()).can_steer
