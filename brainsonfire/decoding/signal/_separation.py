"""Telling the brain's response from artefacts, by their patterns on the scalp.

Whatever goes with the strokes is a mixture of a few patterns. Each mixture v is explained as a sum
of independent parts, one for each covariance K of the head model, and noise:

    v ~ Normal(0, g1 K1 + g2 K2 + ... + I)

The variances g are those of greatest likelihood, as in sparse Bayesian learning (MacKay 1992). A
mixture holds an artefact if the sources outside the sensorimotor cortex make it much likelier.

The order matters. The mixtures most like the cortex are explained first, and their patterns may
then appear in the others at any size. What remains of those others is the artefact's whole
pattern, including its part that looks like the cortex. Sparing that part adds nine points on
fists that are cued on a screen, which the cue could have earned.

Everything here is whitened, so that the error of a measured pattern is 1 in every direction.
"""

from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding.signal._eyes import blind_to
from brainsonfire.decoding.signal._filters import whitener
from brainsonfire.decoding.signal._head_model import HeadModel

_EVIDENCE = 6.0
"""The log of the likelihood ratio that a source must earn. Six free variances gain under 3 by
chance. At 10, a faint visual response slips through a calibration of one song."""
_FAINT_RESPONSE = 15.0
"""The power, in units of its error's, that is expected of a response too faint to stand out. A
lower figure holds a template more tightly to the model, which costs hits on real recordings."""
_ROUNDS = 10
"""Of MacKay's update, which by then has settled."""
_ROUGH_SHARE = 0.05
"""Of the background's power, this much is each electrode's own."""
_ABOVE_THE_ERROR = 1.3
"""Times the error's largest pattern. Two measurements of noise rarely differ by so much."""
_MOST_PATTERNS = 8
"""Of one measurement. It bounds the time taken. A small cap keeps half its directions as well."""


class Separated(NamedTuple):
    artefacts: Floats
    """(directions, artefacts): the patterns that the sensorimotor cortex cannot have produced."""
    accepted: Floats
    """(directions, any): those that it could have produced."""
    brain: Floats
    """(directions, responses): the patterns that nothing but that cortex explains."""


class _Explanation(NamedTuple):
    parts: Floats
    """(kinds of source, directions): each one's expected share of the pattern."""
    log_likelihood: float
    precision: Floats
    """The inverse of the covariance that was fitted."""


def clear_patterns(halves: Floats) -> Floats:
    """(directions, few): a response's main patterns, in units of their error per direction.

    `halves` is (2, directions, any): the same response, measured on each half of the trials. Their
    sum is the response, and their difference is its error (the plus-minus average).
    """
    response, error = halves[0] + halves[1], halves[0] - halves[1]
    patterns, sizes, _ = np.linalg.svd(response, full_matrices=False)
    largest_error = max(float(np.linalg.norm(error, 2)), 1e-12)
    # The largest singular value of an m by n matrix of unit noise is sqrt(m) + sqrt(n).
    unit = largest_error / np.sqrt(error.shape).sum()
    clear = sizes > _ABOVE_THE_ERROR * largest_error
    return (patterns * sizes / unit)[:, clear][:, : min(_MOST_PATTERNS, len(patterns) // 2)]


def separate(mixtures: Floats, whitening: Floats, head: HeadModel) -> Separated:
    """`mixtures` is (directions, few), and `whitening` takes channels to those directions."""
    cortex, *others = whitening.T @ np.array([head.cortex_as_recorded, *head.others]) @ whitening
    # How much the reference sees of the cortex depends on where it sits, so its share is fitted.
    # With a fixed share, a mastoid reference made the brain's response look like an artefact.
    reference = whitening.T @ head.placed
    of_cortex = [cortex, np.outer(reference, reference)]
    artefacts: list[Floats] = []
    accepted: list[Floats] = []  # the cortex could have produced these
    brain: list[Floats] = []  # and nothing else could
    for mixture in _most_like_the_cortex_first(mixtures, cortex):
        known = [np.outer(pattern, pattern) for pattern in accepted + artefacts]
        by_cortex = _explain(mixture, [*known, *of_cortex])
        electrode = _likeliest_electrode(mixture, by_cortex, whitening)
        not_cortex = [*known, *others, np.outer(electrode, electrode)]
        by_others = _explain(mixture, not_cortex)
        by_both = _explain(mixture, [*not_cortex, *of_cortex])
        has_artefact = by_both.log_likelihood - by_cortex.log_likelihood > _EVIDENCE
        has_brain = by_both.log_likelihood - by_others.log_likelihood > _EVIDENCE
        new = mixture - by_both.parts[: len(known)].sum(axis=0)
        from_cortex = by_both.parts[len(not_cortex) :].sum(axis=0)
        if not has_artefact:
            accepted.append(mixture)
            brain += [mixture] * has_brain
        elif has_brain:
            artefacts.append(new - from_cortex)
            accepted.append(from_cortex)
            brain.append(from_cortex)
        else:
            artefacts.append(new)
    return Separated(
        *(np.reshape(found, (-1, len(mixtures))).T for found in (artefacts, accepted, brain))
    )


def cortex_estimator(found: Separated, whitening: Floats, head: HeadModel) -> Floats:
    """(channels, channels): the Wiener filter from a mean response to the cortex's part in it.

    Patterns that were accepted pass as they were measured. Of all else, which is mostly error,
    only what looks like the cortex is kept.
    """
    clean = blind_to(found.artefacts)
    whitening, accepted = whitening @ clean, clean.T @ found.accepted
    cortex, error = whitening.T @ head.cortex_as_recorded @ whitening, np.eye(clean.shape[1])
    expected = _FAINT_RESPONSE * cortex / max(np.diag(cortex).mean(), 1e-30) + accepted @ accepted.T
    return whitening @ np.linalg.solve(expected + error, expected) @ np.linalg.pinv(whitening)


def cortex_filters(
    basis: Floats, head: HeadModel, count: int, rough_share: float = _ROUGH_SHARE
) -> Floats:
    """(channels, count): the mixtures within `basis` that hear the cortex most and the rest least.

    They depend on the electrodes' places alone, so no artefact can win a place among them.
    """
    *smooth, rough = head.others
    others = np.mean(smooth, axis=0) + rough_share * rough
    whitening = basis @ whitener(basis.T @ others @ basis, 0.0)
    best = np.linalg.eigh(whitening.T @ head.cortex @ whitening)[1][:, -count:]
    return np.linalg.qr(whitening @ best)[0]


def _most_like_the_cortex_first(mixtures: Floats, cortex: Floats) -> Floats:
    """(few, directions): the same patterns, rotated into mixtures from the cortex's to the rest."""
    if not mixtures.size:
        return mixtures.T
    variance = np.sum(mixtures**2) / mixtures.shape[1] / max(np.trace(cortex), 1e-30)
    surprise = mixtures.T @ np.linalg.solve(np.eye(len(cortex)) + variance * cortex, mixtures)
    return (mixtures @ np.linalg.eigh(surprise)[1]).T


def _explain(pattern: Floats, covariances: list[Floats]) -> _Explanation:
    """Give each kind of source the variance under which the pattern is likeliest."""
    kinds, noise = np.array(covariances), np.eye(len(pattern))
    flat = kinds.reshape(len(kinds), -1)
    variances = pattern @ pattern / len(kinds) / np.maximum(np.einsum("kii->k", kinds), 1e-30)
    for _ in range(_ROUNDS):
        precision = np.linalg.inv(noise + (variances @ flat).reshape(noise.shape))
        weighted = precision @ pattern
        observed, expected = kinds @ weighted @ weighted, flat @ precision.ravel()
        variances *= np.maximum(observed, 0) / np.maximum(expected, 1e-30)
    precision = np.linalg.inv(noise + (variances @ flat).reshape(noise.shape))
    weighted = precision @ pattern
    log_likelihood = float(np.linalg.slogdet(precision)[1] - pattern @ weighted) / 2
    return _Explanation(variances[:, None] * (kinds @ weighted), log_likelihood, precision)


def _likeliest_electrode(pattern: Floats, so_far: _Explanation, whitening: Floats) -> Floats:
    """The pattern of the one electrode that, were it loose, would explain most of what is left."""
    weighted = whitening @ so_far.precision
    spread = np.einsum("cd,cd->c", weighted, whitening)
    return whitening[np.argmax((weighted @ pattern) ** 2 / np.maximum(spread, 1e-30))]
