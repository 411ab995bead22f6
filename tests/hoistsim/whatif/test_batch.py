"""The same results however the work is split, and nothing finished is lost."""

import os

import pytest

from hoistsim import stress, study
from hoistsim.whatif.batch import run_cases
from hoistsim.whatif.executors import open_executor
from tests.support.samples import sample, thesis_schedule


def results(executor):
    stressed = stress(sample("three-tanks"), thesis_schedule(), jitter=1, runs=25, seed=3, executor=executor)
    return stressed.to_dict(), study([3], lines=5, executor=executor).to_dict()


def test_local_processes_give_what_one_process_gives():
    expected = results(None)
    with open_executor(2) as executor:
        assert results(executor) == expected


def test_a_dask_cluster_gives_what_one_process_gives():
    distributed = pytest.importorskip("distributed")
    expected = results(None)
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        open_executor(1, cluster.scheduler_address) as executor,
    ):
        assert results(executor) == expected


def inverse(number):
    return {"value": 1 / number}


def crash(number):
    os._exit(1)


@pytest.mark.parametrize("workers", [1, 2])
def test_one_failing_case_keeps_the_others(workers):
    with open_executor(workers) as executor:
        done = run_cases(inverse, [1, 0, 2], executor, None, chunk=2)
    assert [row for _, row in done.rows] == [
        {"value": 1},
        {"error": "ZeroDivisionError: division by zero"},
        {"value": 0.5},
    ]


def test_a_lost_worker_is_reported_in_its_row():
    with open_executor(2) as executor:
        ((_, row),) = run_cases(crash, [1], executor, None).rows
    assert "BrokenProcessPool" in row["error"]


@pytest.mark.parametrize("workers", [1, 2])
def test_an_interrupted_batch_keeps_its_finished_rows(workers):
    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    with open_executor(workers) as executor:
        done = run_cases(inverse, range(1, 50), executor, interrupt)
    assert (
        done.interrupted and len(done.rows) == 3 and all(row["value"] == 1 / case for case, row in done.rows)
    )
