import multiprocessing
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

import distributed
import pandas as pd
import pytest

import relcore as rc
from relcore.analysis.site_plan import running
from tests.analysis.site_plan.logs import SHARE


def check_same(site, plan, executor):
    steps = []
    found = rc.site_plan(
        site, planned_cost_share=SHARE, executor=executor, progress=lambda *step: steps.append(step), rng=0
    )
    for name in ("table", "cash_flow", "schedule"):
        pd.testing.assert_frame_equal(getattr(found, name), getattr(plan, name), check_exact=True)
    assert found.saving_interval == plan.saving_interval
    assert steps == [(done, 7) for done in range(1, 8)]


def test_worker_processes_give_the_same_numbers(site, plan, monkeypatch):
    monkeypatch.setattr(running, "MOST_WAITING", 3)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        check_same(site, plan, pool)


def test_a_dask_cluster_on_loopback_gives_the_same_numbers(site, plan, monkeypatch, tmp_path):
    # Dask would otherwise find this machine's own address by opening a socket towards a public one.
    monkeypatch.setattr(distributed.utils, "_get_ip", lambda *_, **__: "127.0.0.1")
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None, "local_directory": tmp_path}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        check_same(site, plan, client.get_executor())
        check_same(site, plan, client)


def test_a_worker_that_dies_gives_a_plain_refusal(site):
    class Broken:
        def submit(self, job):
            raise BrokenExecutor

    with pytest.raises(rc.RelcoreError, match="A worker stopped"):
        rc.site_plan(site, executor=Broken())
