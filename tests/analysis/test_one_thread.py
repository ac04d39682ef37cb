"""`threads=1` means one thread at work."""

import threading

import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits

import fe_fatigue as ff
from fe_fatigue._base.threads import serial_algebra
from fe_fatigue._methods.normal_stress import one_load
from tests.cases import cloud, event_of, noise


def test_tables_and_linear_algebra_keep_to_one_thread(monkeypatch):
    rng, threads, pools, tabulate = np.random.default_rng(0), set(), set(), one_load.tabulate

    def spied(*arguments):
        threads.add(threading.get_ident())
        pools.update(pool["num_threads"] for pool in threadpool_info())
        return tabulate(*arguments)

    monkeypatch.setattr(one_load, "tabulate", spied)
    model, steel = cloud(50 * rng.normal(size=(1, 3000, 6))), ff.Material(family="low-alloy-steel", uts=800)
    ff.analyze(model, event_of(noise(rng, 1, 500)), steel, threads=1)
    assert len(threads) == 1 and pools <= {1}


def test_runs_that_overlap_give_the_algebra_its_threads_back():
    def counts():
        return {pool["num_threads"] for pool in threadpool_info()}

    with threadpool_limits(2):
        before, first, second = counts(), serial_algebra(), serial_algebra()
        first.__enter__(), second.__enter__()
        first.__exit__(None, None, None)
        assert counts() <= {1}
        second.__exit__(None, None, None)
        assert counts() == before
