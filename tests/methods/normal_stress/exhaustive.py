"""The searches of `auto` and `critical-plane` against one that ranks thousands of random axes on full counts.

python -m tests.methods.normal_stress.exhaustive STRESS NODES prints the figures for a larger sample.
"""

import sys
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

import fe_fatigue as ff
from fe_fatigue._kernels.assess import EXACT
from fe_fatigue._methods.normal_stress.auto_search import normal_search
from fe_fatigue._methods.normal_stress.climb import Frames
from fe_fatigue._methods.normal_stress.estimator import can_estimate
from fe_fatigue._methods.normal_stress.phase import damage_curve
from tests.cases import cloud, event_of, noise, strain_life, stress_life
from tests.reference.tensors import rotated

METHODS = {
    "strain-life": strain_life(),
    "swt": strain_life(mean_stress="swt"),
    "stress-life": stress_life(below_knee="auto"),
    "infinite": stress_life(below_knee="infinite"),
}
_TIME = np.arange(1600)
LOADS = {
    "random": lambda rng: noise(rng, 3, 1600),
    "unrelated sines": lambda rng: (
        1.6 * np.sin(np.outer([0.11, 0.173, 0.291], _TIME) + rng.normal(size=(3, 1)))
    ),
    "large preload": lambda rng: np.vstack([0.8 * noise(rng, 2, 1600), np.full(1600, 5.0)]),
    "spikes": lambda rng: noise(rng, 3, 1600) * np.linspace(0.2, 0.8, 1600) * np.where(_TIME % 379, 1, 5),
    "short": lambda rng: rng.normal(size=(4, 14)) * 1.2 + rng.normal(size=(4, 1)),
    "one load": lambda rng: noise(rng, 1, 200) * 1.5 - 1.5,
    "one load on a preload": lambda rng: np.array([[2.5, -1.0], [3.0, 3.0]]),
}


def sample(load, method, stress, nodes, seed=0, **keys):
    """The plan and chunk of nodes of which a third each are in plane, nearly plane and full 3D stress."""
    rng = np.random.default_rng(seed)
    signals, tensors = LOADS[load](rng), rng.normal(size=(4, nodes, 6)) * 45
    tensors[..., [2, 4, 5]] *= np.resize([0, 0.08, 1], nodes)[:, None]
    tensors = rotated(tensors[: len(signals)], Rotation.random(random_state=seed).as_matrix())
    material, settings, _ = METHODS[method]
    return on_rows(
        tensors, event_of(signals), material, settings.model_copy(update={"stress": stress, **keys})
    )


def on_rows(stress, events, material, method):
    """The plan, and a chunk with every node of (cases, nodes, 6)."""
    study = ff.analyze(cloud(stress), events, material, method, nodes=[1], threads=1)._record.study
    plan = study.groups[0].plan
    own = np.ascontiguousarray(stress[plan.loading.cases].swapaxes(0, 1))
    return plan, replace(study.chunk_of(0), stress=own, scale=np.ones(len(own)))


def _greatest(value, nodes, has_shear, rng, grid=1000, kept=6, rounds=14, tries=5):
    """Random axes, and then ever smaller random turns of the best few."""

    def values(axes):
        rows = np.arange(nodes).repeat(axes.shape[1])
        return value(Frames(rows, axes.reshape(-1, 3, 3), np.full(len(rows), has_shear))).reshape(nodes, -1)

    axes = np.tile(Rotation.random(grid, random_state=1).as_matrix(), (nodes, 1, 1, 1))
    found, rows = values(axes), np.arange(nodes)[:, None]
    for size in np.geomspace(0.15, 0.005, rounds):
        best = np.argsort(-found, axis=1)[:, :kept]
        turns = Rotation.from_rotvec(
            rng.normal(size=(nodes * kept * tries, 3)) * size * [2, 1, 1]
        ).as_matrix()
        turned = turns.reshape(nodes, -1, 3, 3) @ axes[rows, best].repeat(tries, axis=1)
        axes, found = np.hstack([axes[rows, best], turned]), np.hstack([found[rows, best], values(turned)])
    return found.max(axis=1)


def exhaustive(plan, chunk):
    """Each node's damage and utilisation. Only the signal's definition and its count are the package's."""
    ratio, rng, results = chunk.prepared.ratio, np.random.default_rng(0), []
    curve = damage_curve(chunk.resistance, plan.settings)
    for own, has_shear in {(1.0, False), (ratio, False), (ratio, ratio > 1)}:
        search, grid = normal_search(plan, chunk).with_shear(own, curve), 1000 if has_shear else 250
        damage = _greatest(lambda f, s=search: s.outcome(f, EXACT).damage, len(chunk), has_shear, rng, grid)
        used = np.zeros(len(chunk))
        if isinstance(plan.settings, ff.StressLife):
            used = _greatest(
                lambda f, s=search: s.outcome(f, EXACT, True).utilisation, len(chunk), has_shear, rng, grid
            )
            damage *= used > 1
        results.append((damage, used))
    return np.max(results, axis=0)


def shares_found(plan, chunk, expected):
    """Of the exhaustive damage, or where there is none of the utilisation; and which nodes are damaged."""
    fields, (damage, used) = plan.method.solve(plan, chunk), expected
    is_damaged = (used == 0) | (used > 1.01)
    of_damage = (fields["damage"].clip(max=1e3) + 1e-20) / (damage.clip(max=1e3) + 1e-20)
    of_use = 1 / (fields.get("safety_factor", 1) * used + 1e-300)
    return np.where(is_damaged, of_damage, of_use), is_damaged


if __name__ == "__main__":
    for load in LOADS:
        for method in METHODS:
            plan, chunk = sample(load, method, sys.argv[1], int(sys.argv[2]))
            expected, cells = exhaustive(plan, chunk), {}
            quick = [plan.method.quick_depth(plan), *["estimated"] * can_estimate(plan)]
            for depth in dict.fromkeys([*quick, "ordinary", "thorough"]):
                shares, is_damaged = shares_found(plan.at_depth(depth), chunk, expected)
                least = 0.75 if depth == "glance" else np.where(is_damaged, 0.97, 0.99)
                cells[depth] = f"{depth}: {np.count_nonzero(shares < least)} missed, least {shares.min():.3f}"
            print(f"{load}, {method}. {'; '.join(cells.values())}", flush=True)
