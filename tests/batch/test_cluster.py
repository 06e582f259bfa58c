"""A real scheduler and real workers, on loopback."""

import json
import shutil
import socket
import subprocess

import pytest

from caseframe.batch import cluster
from caseframe.core.errors import CaseframeError

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(project, tmp_path_factory):
    def start(*arguments):
        folder = tmp_path_factory.mktemp("dask")
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return project.launch("dask", *arguments, *LOOPBACK, cwd=folder, **quiet)

    return start


@pytest.fixture
def scheduler(project, dask):
    file = project.folder / "scheduler.json"
    process = dask("scheduler", "--port", "0", "--scheduler-file", file)
    project.wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    process.address = json.loads(file.read_text())["address"]
    project.configure(scheduler=process.address)
    return process


def test_workers_that_share_no_disk_and_of_which_one_is_killed(
    project, unbroken, dask, scheduler, workers, tmp_path_factory
):
    machines, killed = [], []

    def when_there_are_none(finding):
        """The files are gone before any worker starts, so only the client can supply them."""
        assert finding.code == "no-workers"
        for name in ("g.pcfg", "sight.ttl", "catalog-v001.xml"):
            (project.folder / name).unlink()
        shutil.rmtree(project.folder / "lib")
        for _ in range(2):
            options = ("--nthreads", 1, "--no-nanny", "--local-directory", ".")
            machines.append(dask("worker", scheduler.address, *options))
        with cluster.distributed.Client(scheduler.address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=300)

    def kill_one(progress):
        if not killed:
            killed.append(next(machine for machine in machines if workers(machine)))
            killed[0].kill()
            assert progress.sentences < 2000

    assert not project.run(report=when_there_are_none, progress=kill_one).failed
    for name in ("records.jsonl", "graph.ttl"):
        assert project.read(name).splitlines() == unbroken.read(name).splitlines()
    [survivor] = set(machines) - set(killed)
    assert survivor.poll() is None and not workers(survivor)


def test_a_scheduler_that_dies_stops_the_run_with_a_message(project, scheduler):
    with pytest.raises(CaseframeError, match=r"the cluster failed .* run again to resume"):
        project.run(report=lambda finding: scheduler.kill())


def test_a_scheduler_that_is_not_there(project, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 1)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # and never listens
        project.configure(scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
        with pytest.raises(CaseframeError, match=r"run\.yaml: the scheduler .* cannot be reached"):
            project.run()
    assert not project.out.exists()
