"""The orientation of most damage: summits of an estimate, which the true damage then ranks and refines."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.tensors import SHEAR_TWICE, normal_weights
from ..loading.spectrum.profiles import ORDERS
from ..normal_stress.kernels.signals import capped_ratio
from ..normal_stress.shear_weight import signal_weights
from .damage import Curves
from .kernels.densities import ESTIMATES, NARROW_BAND
from .kernels.summits import Effort, Estimate, find_summits, leading_tensors
from .stresses import Stresses

_FINALISTS = 3
_ORDINARY, _THOROUGH = Effort(0.003, 0.3, 4, 0.98), Effort(3e-4, 1.0, 100, 0.998)
_STEPS_OF_A_SWEEP = 16
_MEANS = np.linspace(-1, 1, 17)
_MINOR_DIRECTION = 0.15
"""Of the main one's rms. A weaker direction of the stress cannot make a summit of its own."""
_MIXES = np.array(
    [[1, 0, 0], [0, 1, 0], [1, 1, 0], [1, -1, 0], [0, 0, 1], [1, 0, 1], [1, 0, -1], [0, 1, 1], [0, 1, -1]]
)
_ANYWHERE = np.random.default_rng(0).normal(size=(48, 6))
_MOST_PRELOADS = 3
_FIRST_TURN, _LAST_TURN, _MOST_TURNS = math.radians(6), math.radians(0.3), 40


class Frames(NamedTuple):
    """For each row, the signal s11 - (ratio - 1)·s33."""

    first: Floats
    third: Floats
    ratio: Floats

    @property
    def weights(self) -> Floats:
        return signal_weights(self.first, self.third, self.ratio)


class _Terms(NamedTuple):
    moments: Floats
    seconds: Floats
    sine_shares: Floats
    statics: Floats


def worst_frames(
    events: list[Stresses], curves: Curves, ratio: float, thorough: bool
) -> tuple[Frames, Floats]:
    """With the damage of each event there, as (rows, events)."""
    estimate, starts = _estimate_of(events, curves, ratio)
    if thorough:
        starts = np.concatenate([starts, np.tile(_ANYWHERE, (len(starts), 1, 1))], axis=1)
    effort = _THOROUGH if thorough else _ORDINARY
    summits, heights = find_summits(estimate, starts, ratio, effort, _FINALISTS)
    best, damage = summits[:, 0].copy(), np.full((len(summits), len(events)), -1.0)
    for place in range(_FINALISTS):
        is_wanted = np.isfinite(heights[:, place]) | (place == 0)
        if not len(rows := np.flatnonzero(is_wanted)):
            break
        own = events if is_wanted.all() else [event.take(rows) for event in events]
        frames, part = summits[rows, place], curves.take(rows)
        found = _damages(own, part, frames)
        if thorough:
            _refine(own, part, ratio, estimate.covariances[rows], frames, found)
        is_worse = found.sum(axis=1) > damage[rows].sum(axis=1)
        best[rows[is_worse]], damage[rows[is_worse]] = frames[is_worse], found[is_worse]
    return _as_frames(best), damage


def _as_frames(packed: Floats) -> Frames:
    return Frames(packed[:, :3], packed[:, 3:6], 1 + packed[:, 6])


def _damages(events: list[Stresses], curves: Curves, frames: Floats) -> Floats:
    weights, residual = _as_frames(frames).weights, curves.resistance.residual_stress
    return np.column_stack([curves.damage(event.signal(weights, residual)) for event in events])


def _refine(
    events: list[Stresses], curves: Curves, ratio: float, covariances: Floats, frames: Floats, damage: Floats
) -> None:
    """In place: turn each frame about its own axes while that adds damage, by ever smaller angles."""
    angles, rows = np.full(len(frames), _FIRST_TURN), np.flatnonzero(damage.any(axis=1))
    for _ in range(_MOST_TURNS):
        if not len(rows := rows[angles[rows] > _LAST_TURN]):
            return
        own, part, before = (
            [event.take(rows) for event in events],
            curves.take(rows),
            damage[rows].sum(axis=1),
        )
        for first, third in _turned(frames[rows], angles[rows], ratio > 1):
            swings = [
                np.einsum("ni,nij,nj->n", w, covariances[rows], w)
                for w in map(normal_weights, (first, third))
            ]
            shares = capped_ratio(ratio, *np.sqrt(np.maximum(swings, 0.0))) - 1
            trial = np.column_stack([first, third, shares * (frames[rows, 6] > 0)])
            found = _damages(own, part, trial)
            is_worse = found.sum(axis=1) > damage[rows].sum(axis=1)
            frames[rows[is_worse]], damage[rows[is_worse]] = trial[is_worse], found[is_worse]
        angles[rows] /= np.where(damage[rows].sum(axis=1) > (1 + 1e-4) * before, 1.0, 2.5)


def _turned(frames: Floats, angles: Floats, counts_third: bool) -> Iterator[tuple[Floats, Floats]]:
    first, third = frames[:, :3], frames[:, 3:6]
    second, cosine = np.cross(third, first), np.cos(angles)[:, None]
    for sine in (np.sin(angles)[:, None], -np.sin(angles)[:, None]):
        yield cosine * first + sine * second, third
        yield cosine * first + sine * third, cosine * third - sine * first
        if counts_third:
            yield first, cosine * third + sine * second


def _estimate_of(events: list[Stresses], curves: Curves, ratio: float) -> tuple[Estimate, Floats]:
    """With each row's curve as one line, near its harmful cycles; and the tensors to start from."""
    each = [_terms_of(event) for event in events]
    moments, seconds, sine_shares, statics = (
        parts[0] if len(each) == 1 else np.concatenate(parts, axis=1) for parts in zip(*each, strict=True)
    )
    variances = np.maximum(np.einsum("ntii,i->nt", moments[:, :, 0], SHEAR_TWICE), 1e-100)
    amplitudes = np.sqrt((variances * (9 - 7 * sine_shares)).max(axis=1, keepdims=True))
    smooth, residual = curves.without_jumps(), np.full(len(amplitudes), curves.resistance.residual_stress)
    lower, upper = _logs(smooth.read(amplitudes * [0.7, 1.1], np.maximum(residual, 0.0))[0]).T
    slopes = np.where(upper > lower, (upper - lower) / math.log2(1.1 / 0.7), 8.0).clip(2, 40)
    reaches = ratio * np.sqrt(statics**2 @ SHEAR_TWICE).max(axis=1)
    effects = np.zeros((len(slopes), len(_MEANS)))
    for point, mean in enumerate(_MEANS if reaches.any() else ()):
        effects[:, point] = _logs(smooth.read(amplitudes, residual + mean * reaches)[0, :, 0])
    # A sine lacks the rare large cycles of a noise of its rms, which Stirling's Γ(1 + slope/2) stands for.
    halves = slopes[:, None] / 2
    gains = _logs(seconds) - sine_shares * (
        halves * np.log2(halves / math.e) + np.log2(2 * math.pi * halves) / 2
    )
    weights = (gains - gains.max(axis=1, keepdims=True)) / halves
    covariances = np.einsum("nt,ntij->nij", 2**weights, moments[:, :, 0])
    density = ESTIMATES.get(curves.settings.spectral, NARROW_BAND)
    estimate = Estimate(moments, gains, statics, slopes, effects, reaches, covariances, density)
    preloads = {event.vibration.static.tobytes(): event.static for event in events if event.static.any()}
    return estimate, _starts(covariances, list(preloads.values())[:_MOST_PRELOADS])


def _logs(values: Floats) -> Floats:
    return np.log2(np.maximum(values, 1e-150))


def _starts(covariances: Floats, preloads: list[Floats]) -> Floats:
    """The main directions of the stress, alone, in pairs and on each preload, with either sign."""
    leading = leading_tensors(covariances, np.diag(SHEAR_TWICE), 3)
    squares = leading**2 @ SHEAR_TWICE
    is_minor = squares < _MINOR_DIRECTION**2 * squares[:, :1]
    starts = _MIXES @ leading * (is_minor @ np.abs(_MIXES.T) == 0)[..., None]
    others = []
    for preload in preloads:
        sized = preload * np.sqrt(squares[:, :1] / (preload**2 @ SHEAR_TWICE + 1e-200)[:, None])
        others += [sized[:, None], sized[:, None] + leading[:, :2], sized[:, None] - leading[:, :2]]
    return np.concatenate([starts, -starts, *others], axis=1)


def _terms_of(event: Stresses) -> _Terms:
    """One for a steady event, and for a sweep some of its steps, picked by how much they may harm."""
    vibration, rows = event.vibration, np.arange(len(event.static))[:, None]
    seconds, steps = np.full((len(rows), 1), vibration.seconds), np.zeros((len(rows), 1), int)
    if len(vibration.time_shares) > 1:
        seconds, steps = _harmful_steps(event)
    moments = None if event.moments is None else event.moments[:, None]
    of_sines = np.zeros(steps.shape)
    for tone, sine in zip(vibration.tones, event.sines, strict=True):
        own = steps * (len(tone.frequencies) > 1)
        tensors = sine[rows, own]
        outer = (tensors[..., None] * tensors[..., None, :].conj()).real / 2
        added = outer[:, :, None] * (tone.frequencies[own][..., None] ** ORDERS)[..., None, None]
        moments = added if moments is None else moments + added
        of_sines += np.einsum("ntii->nt", outer)
    assert moments is not None
    shares = of_sines / (np.einsum("ntii->nt", moments[:, :, 0]) + 1e-300)
    return _Terms(moments, seconds, shares, np.repeat(event.static[:, None], steps.shape[1], axis=1))


def _harmful_steps(event: Stresses) -> tuple[Floats, Ints]:
    """The seconds that each stands for, and the steps."""
    vibration, sweep = event.vibration, event.sines[0]
    squares = (sweep.real**2 + sweep.imag**2) @ SHEAR_TWICE
    sizes = squares / (squares.max(axis=1, keepdims=True) + 1e-300)
    running = np.cumsum(
        chances := (sizes**2 + 1e-4) * vibration.time_shares * vibration.tones[0].frequencies, axis=1
    )
    levels = running[:, -1:] * (np.arange(_STEPS_OF_A_SWEEP) + 0.5) / _STEPS_OF_A_SWEEP
    steps = np.array([np.searchsorted(*pair) for pair in zip(running, levels, strict=True)])
    stands_for = running[:, -1:] / _STEPS_OF_A_SWEEP / np.take_along_axis(chances, steps, 1)
    return vibration.seconds * vibration.time_shares[steps] * stands_for, steps
