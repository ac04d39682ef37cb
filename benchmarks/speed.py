"""The speed table: fe-fatigue against NumPy with pyLife, on solved models and on random stresses.

    python benchmarks/speed.py [ROW ...]

Rows are "bracket", "shaft" and 1 to 4, which are the default, and "cliffs" and "large". The large model is
meshed and solved on first use, which needs gmsh and ccx and some minutes. It stays in the user's cache.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import peers
import platformdirs
from processes import measured
from synthetic import (
    CRITICAL_PLANE,
    SIGNED_STRESS_LIFE,
    UTS,
    Size,
    histories,
    history_event,
    rough_road,
    stresses,
    synthetic_job,
    write_job,
)

import fe_fatigue as ff

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
STEEL = ff.Material(family="low-alloy-steel", uts=UTS)
ROWS = {
    "1": ("signed von Mises, stress-life", Size(100_000, 3, 20_000), peers.signed_von_mises),
    "2": ("critical-plane, plane stress", Size(100_000, 3, 20_000), peers.eighteen_planes),
    "3": ("critical-plane, plane stress", Size(100_000, 12, 20_000), peers.eighteen_planes),
    "4": ("defaults, one load", Size(1_000_000, 1, 100_000), peers.fkm_nonlinear),
}
ANALYSES = {"1": SIGNED_STRESS_LIFE, "2": CRITICAL_PLANE, "3": CRITICAL_PLANE, "4": ""}


def event_of(signals: np.ndarray) -> ff.Event:
    return ff.Event([ff.Load(case=case, values=values) for case, values in enumerate(signals, 1)])


def road() -> np.ndarray:
    return np.loadtxt(EXAMPLES / "bracket" / "road.csv", delimiter=",", skiprows=1)[:, 1:].T / 1000


def analysed(model: ff.Model, *inputs: object, **options: object) -> tuple[ff.Result, float, float]:
    """With the wall time and the CPU time of `analyze`: the best of three runs, as for the peer."""
    times = []
    for _ in range(3):
        wall, cpu = time.perf_counter(), time.process_time()
        result = ff.analyze(model, *inputs, **options)
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
    return result, *min(times)


def solved_model(name: str) -> None:
    model = ff.read(EXAMPLES / name / f"{name}.frd.gz")
    signals = road() if name == "bracket" else rough_road(40_000) * [[110], [160], [70]]
    result, seconds, cpu = analysed(model, event_of(signals), STEEL, factors=ff.Factors(finish="machined"))
    nodes = np.flatnonzero(np.isfinite(result.damage))
    stress = np.array([model.stress(case)[nodes[:: len(nodes) // 200]] for case in (1, 2, 3)])
    per_node = peers.seconds_per_node(peers.eighteen_planes, stress, signals)
    report(f"the {name}, defaults", Size(len(nodes), *signals.shape), per_node, seconds, cpu)


def cliffs() -> None:
    """Small changes to a job on the bracket that cost much, against the job without them."""
    model, signals = ff.read(EXAMPLES / "bracket" / "bracket.frd.gz"), road()
    preload, channel = ff.Load(case=2, constant=2.0), ff.Load(case=3, values=signals[2])
    blocks = [[ff.Load(case=3, ratio=-1, scale=scale)] for scale in np.linspace(12, 3, 8)]
    regions = [
        ff.Region(nodes=some.tolist(), factors=ff.Factors(kf=1 + 0.002 * number))
        for number, some in enumerate(np.array_split(model.node_ids, 100))
    ]

    def cost(events: object, *method: object, **options: object) -> np.ndarray:
        """The wall time on all cores, and the CPU time on one."""
        runs = [analysed(model, events, STEEL, *method, threads=threads, **options) for threads in (None, 1)]
        return np.array([runs[0][1], runs[1][2]])

    def spectrum(*more: ff.Load) -> list[ff.Event]:
        return [ff.Event([*loads, *more], repeats=3**level) for level, loads in enumerate(blocks)]

    one_channel, three = cost(ff.Event([channel])), event_of(signals)
    for title, changed, plain in (
        ("8 blocks on a preload", cost(spectrum(preload)), cost(spectrum())),
        ("one channel on a preload", cost(ff.Event([channel, preload])), one_channel),
        ("one channel, 100 regions", cost(ff.Event([channel]), regions=regions), one_channel),
        ("endurance_cycles", cost(three, ff.StrainLife(endurance_cycles=1e7)), cost(three)),
    ):
        wall, cpu = changed / plain
        print(
            f"{title}: {changed[0]:.2f} s against {plain[0]:.2f} s, {wall:.1f} times; on one thread {cpu:.1f}"
        )


def report(job: str, size: Size, peer_per_node: float, seconds: float, cpu: float) -> None:
    peer = peer_per_node * size.nodes
    print(
        f"| {job} | {size.nodes:,} x {size.channels} x {size.samples:,} | {peer:,.0f} s "
        f"| {cpu:.1f} s | {peer / cpu:,.1f} | {seconds:.1f} s | {peer / seconds:,.1f} |",
        flush=True,
    )


def compare(row: str, folder: Path) -> None:
    """From an uncompressed VTU to the written results."""
    title, size, peer = ROWS[row]
    plane = row in "23"
    ff.run(synthetic_job(folder, Size(4000, size.channels, 2000), plane, ANALYSES[row]))  # compile
    job = synthetic_job(folder, size, plane, ANALYSES[row])
    wall, cpu = time.perf_counter(), time.process_time()
    ff.run(job, out=folder / "job-results", plot=False)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    per_node = peers.seconds_per_node(peer, stresses(size, plane), histories(size.channels, size.samples))
    report(title, size, per_node, wall, cpu)


def large_model(folder: Path) -> None:
    results = platformdirs.user_cache_path("fe-fatigue-benchmarks") / "bracket.frd.gz"
    if not results.exists():
        script = ROOT / "meshes" / "bracket.py"
        subprocess.run([sys.executable, script, "--size", "0.68", "--out", results.parent], check=True)
    job = write_job(folder, results, history_event(folder, histories(3, 20_000), [6.0, 2.0, 3.0]))
    ff.run(EXAMPLES / "bracket" / "bracket.toml")  # compile
    seconds, megabytes = measured("run", job, "--no-plot")
    summary = json.loads((folder / "job-results" / "summary.json").read_text())
    nodes, parts = summary["nodes"], ", ".join(f"{name} {t:.1f} s" for name, t in summary["timings"].items())
    print(
        f"\nBracket of {sum(nodes.values()):,} nodes, {sum(nodes.values()) - nodes['not analysed']:,} on the "
        f"surface, x 3 x 20,000, defaults: {seconds:.1f} s and {megabytes:.0f} MB ({parts})"
    )


def main() -> None:
    print("| Job | Nodes x channels x samples | Peer | Our CPU time | Ratio | Our wall time | Ratio |")
    print("|---|---|---|---|---|---|---|")
    for row in sys.argv[1:] or ["bracket", "shaft", *ROWS]:
        with tempfile.TemporaryDirectory() as folder:
            if row in ("bracket", "shaft"):
                solved_model(row)
            elif row == "cliffs":
                cliffs()
            elif row == "large":
                large_model(Path(folder))
            else:
                compare(row, Path(folder))


if __name__ == "__main__":
    main()
