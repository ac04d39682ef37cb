"""The search on estimated damage, which large models get under up to three loads."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fe_fatigue as ff
from fe_fatigue._base.tensors import normal_weights
from fe_fatigue._methods.normal_stress.auto_search import normal_search
from fe_fatigue._methods.normal_stress.climb import Frames
from fe_fatigue._methods.normal_stress.estimated_search import solve_on_estimates
from fe_fatigue._methods.normal_stress.estimator import Estimator, estimates_hold
from tests import reference
from tests.cases import STEEL, cloud, event_of, noise, strain_life

from .exhaustive import LOADS, exhaustive, on_rows, sample, shares_found

_TIME = np.arange(6000)
RIPPLE = np.array([3 * np.sin(_TIME / 300), 0.5 * np.sin(1.1 * _TIME), 0.2 * np.sin(0.37 * _TIME)])


def _own_events(rng):
    """Each load by itself, from large and rare to small and frequent."""
    return [
        ff.Event([ff.Load(case=case, values=size * noise(rng, 1, 300)[0])], repeats=repeats)
        for case, size, repeats in ((1, 1.6, 1), (2, 0.9, 300), (3, 0.5, 1e5))
    ]


def _on_levels(rng):
    """A small, frequent event and a large, rare one, each about a mean of its own."""
    small, large = (noise(rng, 3, 300) * rng.uniform(0.2, 1.3, (3, 1)) for _ in range(2))
    return [
        event_of(0.45 * small + rng.normal(size=(3, 1)), repeats=3000),
        event_of(large + rng.normal(size=(3, 1)), repeats=3),
    ]


def _blocks_on_a_preload(_):
    preload = ff.Load(case=2, constant=1.5)
    return [
        ff.Event([ff.Load(case=1, ratio=ratio, scale=scale), preload], repeats=repeats)
        for ratio, scale, repeats in ((-1, 4, 1), (0, 4, 100), (0.5, 5, 1e5), (-1, 1, 1e7))
    ]


@pytest.mark.parametrize("seed", range(12))
def test_an_estimate_against_the_plain_reference(seed):
    rng = np.random.default_rng(seed)
    loads, rule = 1 + seed % 3, ("auto", "swt", "morrow", "none")[seed % 4]
    material, method, constants = strain_life(mean_stress=rule)
    signals = np.vstack([noise(rng, loads, 1200) + rng.normal(size=(loads, 1)), np.ones(1200)])
    stress = rng.normal(size=(loads + 1, 40, 6)) * np.geomspace(10, 60, 40)[:, None]
    plan, chunk = on_rows(stress, event_of(signals), material, method)
    search, axes = normal_search(plan.at_depth("estimated"), chunk), Rotation.random(40, seed).as_matrix()
    frames = Frames(np.arange(40), axes, np.zeros(40, bool))
    weights = normal_weights(search.in_model_axes(frames)[:, 0])
    histories = np.einsum("kns,ns,kt->nt", stress, weights, signals)
    expected = np.array([reference.damage(history, constants) for history in histories])
    # Under SWT a loop's damage ends abruptly as its peak falls to zero. Only the count can tell those.
    is_smooth = (expected > 1e-18) & (
        (rule != "swt") | (histories.max(axis=1) > 0.2 * np.ptp(histories, axis=1))
    )
    errors = np.abs(Estimator(search).score(frames.take(is_smooth), True) - np.log(expected[is_smooth]))
    assert len(errors) > 20 and np.median(errors) < 0.015 and errors.max() < 0.15


@pytest.mark.parametrize("stress", ["auto", "critical-plane"])
@pytest.mark.parametrize(
    "load", ["random", "unrelated sines", "large preload", "spikes", "one load on a preload"]
)
def test_against_an_exhaustive_search(load, stress):
    plan, chunk = sample(load, "strain-life", stress, nodes=9, seed=3)
    chunk = replace(chunk, scale=0.7 * chunk.scale)
    expected = exhaustive(plan, chunk)
    assert solve_on_estimates(plan.at_depth("estimated"), chunk)[1].sum() > 6
    assert shares_found(plan.at_depth("estimated"), chunk, expected)[0].min() > 0.97
    assert shares_found(plan.at_depth("glance"), chunk, expected)[0].min() > 0.75


@pytest.mark.parametrize("cut_off", [None, 1e7])
@pytest.mark.parametrize("events", [_own_events, _on_levels, _blocks_on_a_preload])
def test_several_events_against_an_exhaustive_search(events, cut_off):
    rng = np.random.default_rng(4)
    stress = rng.normal(size=(3, 12, 6)) * np.geomspace(20, 50, 12)[:, None]
    plan, chunk = on_rows(stress, events(rng), STEEL, ff.StrainLife(endurance_cycles=cut_off))
    expected = exhaustive(plan, chunk)
    for depth in ("estimated", "ordinary"):
        assert shares_found(plan.at_depth(depth), chunk, expected)[0].min() > 0.97


def test_a_ripple_on_a_slow_wave_is_left_to_the_plain_search():
    stress = 45 * np.random.default_rng(0).normal(size=(3, 30, 6))
    plan, chunk = on_rows(stress, event_of(RIPPLE), STEEL, ff.StrainLife())
    assert not estimates_hold(plan.at_depth("estimated"), chunk)
    quick, plain = (plan.method.solve(each, chunk)["damage"] for each in (plan.at_depth("estimated"), plan))
    assert quick == pytest.approx(plain, rel=1e-9, abs=0)


def test_a_plane_that_a_preload_crushes_is_found():
    stress = np.zeros((2, 2, 6))
    stress[0, :, 0], stress[1, :, 1] = 300.0, [-200.0, -5000.0]
    events = ff.Event([ff.Load(case=1, ratio=-1), ff.Load(case=2, constant=1.0)])
    plan, chunk = on_rows(stress, events, STEEL, ff.StrainLife(stress="critical-plane"))
    assert plan.method.solve(plan.at_depth("estimated"), chunk)["status"].tolist() == [0, 3]


def _odd_events(rng):
    one, other = noise(rng, 2, 400)
    return {
        "nearly one load": event_of([one, one + 1e-5 * other]),
        "a sum of two": event_of([one, other, one - other]),
        "one of two is faint": event_of([one, 1e-9 * other]),
        "flat stretches": event_of(np.round([one, other])),
        "steady events": [
            event_of([[2.0, 2.0], [0.0, 0.0]]),
            event_of([[-1.0, -1.0], [3.0, 3.0]], repeats=9),
        ],
        "very many repeats": [event_of([one, other]), event_of([0.1 * other, 0.2 * one], repeats=1e12)],
    }


@pytest.mark.parametrize("name", _odd_events(np.random.default_rng(0)))
def test_odd_loads_and_stresses_get_the_thorough_answer(name):
    rng = np.random.default_rng(5)
    stress = 40 * rng.normal(size=(3, 12, 6))
    stress[:, 0], stress[1:, 1], stress[:, 2, 3:] = 0.0, 0.0, 0.0
    stress[:, 3:6] *= np.array([1e-12, 1e-3, 1e6])[:, None]
    plan, chunk = on_rows(stress, _odd_events(rng)[name], STEEL, ff.StrainLife())
    quick, full = (plan.method.solve(plan.at_depth(depth), chunk) for depth in ("estimated", "thorough"))
    assert quick["damage"] == pytest.approx(full["damage"], rel=0.03, abs=1e-22)
    assert (quick["status"] == full["status"]).all()


def test_no_plateau_under_a_cut_off_hides_a_plane_from_the_plain_search():
    stress = np.random.default_rng(0).normal(size=(3, 240, 6)) * np.geomspace(4, 50, 240)[:, None]
    events, method = event_of(noise(np.random.default_rng(1), 3, 1600)), ff.StrainLife(endurance_cycles=1e7)
    result = ff.analyze(cloud(stress[:, [146]]), events, STEEL, method)
    plan, chunk = on_rows(stress[:, [146]], events, STEEL, method)
    expected = exhaustive(plan, chunk)
    assert expected[0].all() and (result.damage > 0.97 * expected[0]).all()
    assert shares_found(plan, chunk, expected)[0].min() > 0.97


@pytest.mark.parametrize("depth", ["estimated", "ordinary"])
@pytest.mark.parametrize(
    "signals", [RIPPLE, LOADS["spikes"](np.random.default_rng(0))], ids=["ripple", "spikes"]
)
def test_small_loops_on_high_means_are_counted_to_a_thousandth(signals, depth):
    material, method, constants = strain_life(mean_stress="swt", stress="critical-plane")
    stress = 30 * np.random.default_rng(0).normal(size=(3, 150, 6))
    plan, chunk = on_rows(stress, event_of(signals), material, method)
    fields = plan.method.solve(plan.at_depth(depth), chunk)
    histories = np.einsum("kns,ns,kt->nt", stress, normal_weights(fields["plane_normal"]), signals)
    expected = [reference.damage(history, constants) for history in histories]
    assert fields["damage"] == pytest.approx(expected, rel=1e-3, abs=0)
