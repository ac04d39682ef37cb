"""A large model gets a short search, and the full one wherever the answer lies."""

import numpy as np
import pytest

import fe_fatigue as ff
from fe_fatigue._analysis import workers
from fe_fatigue._analysis.second_search import worst_rows
from tests.cases import STEEL, cloud, event_of, noise
from tests.methods.normal_stress.exhaustive import on_rows

NODES = 240


def _with_and_without(monkeypatch, stress, method=None):
    events = event_of(noise(np.random.default_rng(1), len(stress), 1600))
    plain = ff.analyze(cloud(stress), events, STEEL, method, threads=1)
    monkeypatch.setattr("fe_fatigue._analysis.study._WORTH_A_GLANCE", NODES)
    return ff.analyze(cloud(stress), events, STEEL, method, threads=1), plain


@pytest.fixture(params=[3, 4], ids=["by estimates", "by counts"])
def stress(monkeypatch, request):
    monkeypatch.setattr("fe_fatigue._analysis.second_search._SAMPLES", 0)
    return (
        np.random.default_rng(0).normal(size=(request.param, NODES, 6)) * np.geomspace(4, 50, NODES)[:, None]
    )


def test_only_mild_nodes_keep_a_glance_and_the_run_says_so(monkeypatch, stress):
    stress[:, 0], stress[0, 1] = 0.0, np.nan
    quick, plain = _with_and_without(monkeypatch, stress)
    had_a_glance = np.isfinite(quick._record.fields["_damage_past_glance"])
    assert had_a_glance.sum() > NODES / 2
    assert quick.damage[had_a_glance].max() < np.nanmax(plain.damage) / 100
    assert quick.damage[had_a_glance] == pytest.approx(plain.damage[had_a_glance], rel=0.25, abs=0)
    rest = ~had_a_glance
    assert quick.damage[rest] == pytest.approx(plain.damage[rest], rel=0.03, abs=0, nan_ok=True)
    assert [spot.node_id for spot in quick.hotspots()] == [spot.node_id for spot in plain.hotspots()]
    assert any(f"At {had_a_glance.sum()} nodes" in line for line in quick.summary["assumptions"])
    assert not any("short search" in line for line in plain.summary["assumptions"])
    node = np.flatnonzero(had_a_glance)[-1]
    assert quick.explain(node + 1).damage == pytest.approx(quick.damage[node], rel=1e-3, abs=0)


def test_a_glance_loses_no_damage_above_an_endurance_limit(monkeypatch, stress):
    quick, plain = _with_and_without(monkeypatch, stress, ff.StrainLife(endurance_cycles=1e7))
    assert np.isfinite(quick._record.fields["_damage_past_glance"]).any() and plain.damage.any()
    assert quick.damage == pytest.approx(plain.damage, rel=0.03, abs=0)


def test_the_strength_factor_gives_the_design_life(monkeypatch, stress):
    monkeypatch.setattr("fe_fatigue._analysis.study._WORTH_A_GLANCE", 24)
    stress, events = stress[:, ::10], event_of(noise(np.random.default_rng(1), len(stress), 1600))
    factors = ff.analyze(cloud(stress), events, STEEL, ff.StrainLife(design_life=1e5)).strength_factor
    scaled = ff.analyze(cloud(stress * factors[:, None]), events, STEEL, ff.StrainLife(thorough=True))
    assert scaled.life == pytest.approx(np.full(24, 1e5), rel=0.03)


def test_a_second_search_that_finds_less_damage_changes_nothing(monkeypatch, stress):
    solve = workers.solve_chunk

    def missing_the_peak(plan, chunk):
        fields = solve(plan, chunk)
        return fields | {"damage": fields["damage"] / 2} if plan.thorough else fields

    expected = _with_and_without(monkeypatch, stress)[0]
    monkeypatch.setattr(workers, "solve_chunk", missing_the_peak)
    assert _with_and_without(monkeypatch, stress)[0].damage == pytest.approx(expected.damage, rel=0.03, abs=0)


@pytest.mark.parametrize("criterion", ["auto", "critical-plane"])
def test_two_threads_and_explain_give_the_same_damage(monkeypatch, stress, criterion):
    monkeypatch.setattr("fe_fatigue._analysis.study._WORTH_A_GLANCE", NODES)
    monkeypatch.setattr("fe_fatigue._analysis.study._SAMPLES_PER_CHUNK", 1e6)
    events, method = (
        event_of(noise(np.random.default_rng(1), len(stress), 1600)),
        ff.StrainLife(stress=criterion),
    )
    one, two = (ff.analyze(cloud(stress), events, STEEL, method, threads=count) for count in (1, 2))
    assert (one.damage == two.damage).all()
    for node in (0, 100, 200):
        assert two.explain(node + 1).damage == pytest.approx(one.damage[node], rel=1e-3, abs=0)


def test_the_worst_rows_that_had_no_estimate_are_still_searched_thoroughly():
    plan = on_rows(np.ones((2, 1, 6)), event_of([[1, -1, 0], [0, 1, -1]]), STEEL, ff.StrainLife())[0]
    rows = np.arange(600)
    fields = {"damage": rows + 1.0, "status": 0 * rows, "_is_estimated": np.where(rows % 100, 1.0, np.nan)}
    assert worst_rows(plan, fields, rows).tolist() == [*range(0, 600, 100), *range(596, 600)]
