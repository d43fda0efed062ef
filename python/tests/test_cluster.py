"""Routing in parts, on clusters that the tests start on loopback."""

import os
import signal
import subprocess
import sys

import psutil
import pytest
from conftest import DEMO, LEFS, PROGRAMS, command
from distributed import LocalCluster, WorkerPlugin

import ripup
from ripup.cluster import Parts
from ripup.cluster.dispatch import local_client

PLACED = DEMO / "placed.def"
PARTS = 6


@pytest.fixture(scope="module")
def by_shell(tmp_path_factory):
    """The bytes that `split`, a loop over `route`, and `merge` give."""
    folder = tmp_path_factory.mktemp("shell")
    command("split", "--def", PLACED, "--parts", str(PARTS), "--output", folder / "parts")
    for part in (folder / "parts").iterdir():
        command("route", "--def", part / "placed.def", "--guide", part / "route.guide", "--output", part / "routed.def")
    command("merge", "--def", PLACED, "--parts", folder / "parts", "--output", folder / "routed.def")
    return (folder / "routed.def").read_bytes()


@pytest.fixture
def client():
    with local_client(2) as client:
        yield client


def run(client, output, **options):
    events = []
    result = ripup.cluster.route(client, LEFS, PLACED, output, parts=PARTS, progress=events.append, **options)
    assert result.clean
    return [it for it in events if isinstance(it, Parts)]


def cluster_words(*options):
    return [PROGRAMS / "ripup-cluster", "--lef", LEFS[0], "--lef", LEFS[1], "--def", PLACED, *options]


def cluster_command(*options):
    return subprocess.run(cluster_words(*options), capture_output=True, text=True, check=False)


def saboteur(sabotage):
    """Has each worker call `sabotage` with a part's name, as it routes that part."""

    class Plugin(WorkerPlugin):
        def setup(self, worker):
            from ripup.cluster import job

            def route(*arguments, real=job.route, **options):
                name = worker.get_current_task().split("-")[1]
                return real(*arguments, **options, progress=lambda _: sabotage(name))

            job.route = route

    return Plugin()


def test_a_worker_that_is_killed_in_mid_run_costs_no_byte(client, by_shell, tmp_path):
    grave = tmp_path / "killed"

    def kill_once(part):
        if part == "part_3" and not grave.exists():
            grave.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)

    client.register_plugin(saboteur(kill_once))
    workers = client.run(os.getpid).values()
    events = run(client, tmp_path / "routed.def")
    assert int(grave.read_text()) in workers
    assert [it.done for it in events] == list(range(PARTS + 1))
    assert (tmp_path / "routed.def").read_bytes() == by_shell


def test_a_part_that_fails_is_named_and_a_second_run_reuses_the_others(client, by_shell, tmp_path):
    healed = tmp_path / "healed"

    def fail(part):
        if part == "part_2" and not healed.exists():
            raise MemoryError

    client.register_plugin(saboteur(fail))
    with pytest.raises(ripup.Error, match="could not route part_2; part_2: MemoryError"):
        run(client, tmp_path / "routed.def")
    assert not (tmp_path / "routed.def").exists()
    healed.touch()
    assert run(client, tmp_path / "routed.def") == [Parts(PARTS - 1, PARTS, None), Parts(PARTS, PARTS, "part_2")]
    assert (tmp_path / "routed.def").read_bytes() == by_shell
    assert run(client, tmp_path / "routed.def", layers=("M1", "M4"))[0].done == 0


def test_a_scheduler_that_goes_away_is_an_error(tmp_path):
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        words = cluster_words("--parts", "2", "--output", tmp_path / "out", "--scheduler", cluster.scheduler_address)
        process = subprocess.Popen(words, stderr=subprocess.PIPE, text=True)
        assert any("no worker yet" in line for line in process.stderr)
    assert "error: the scheduler is gone" in process.communicate()[1]
    assert process.returncode == 2


def test_the_local_cluster_listens_on_loopback_alone(client):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [it for process in processes for it in process.net_connections() if it.status == psutil.CONN_LISTEN]
    assert len(sockets) > len(client.nthreads())
    assert {it.laddr.ip for it in sockets} == {"127.0.0.1"}


def test_the_command_runs_on_its_own_cluster_or_a_named_one(client, by_shell, tmp_path):
    for name, options in {"own": [], "named": ["--scheduler", client.scheduler.address]}.items():
        done = cluster_command("--parts", str(PARTS), "--output", tmp_path / name, *options)
        assert done.returncode == 0, done.stderr
        assert f"{PARTS} of {PARTS}" in done.stderr
        assert done.stderr.endswith(": clean\n")
        assert (tmp_path / name).read_bytes() == by_shell


def test_bad_input_is_refused_before_any_work(tmp_path):
    for options, words in [
        (["--parts", "0", "--output", tmp_path / "out"], "whole number"),
        (["--parts", "2", "--output", tmp_path / "no" / "out"], "a folder that exists"),
        (["--parts", "2", "--output", PLACED], "both the output and an input"),
        (["--parts", "2", "--output", tmp_path / "out", "--layers", "M1:M9"], "M9"),
        (["--parts", "2", "--output", tmp_path / "out", "--scheduler", "smoke://127.0.0.1:1"], "the scheduler"),
    ]:
        done = cluster_command(*options)
        assert done.returncode == 2 and words in done.stderr and "Traceback" not in done.stderr, done.stderr
    assert not list(tmp_path.iterdir())


def test_without_dask_the_package_imports_and_says_what_to_install(tmp_path):
    script = "import sys; sys.modules['distributed'] = None; import ripup; ripup.cluster.route(None, [], '', '')"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False, cwd=tmp_path)
    assert "ripup[cluster]" in done.stderr


def test_split_and_merge_are_calls_of_their_own(placed, tmp_path):
    with pytest.raises(ValueError, match="either parts or part_nets"):
        ripup.split(placed, tmp_path)
    cut = ripup.split(placed, tmp_path, part_nets=200)
    assert [(it.name, it.is_routed) for it in cut.parts] == [("part_1", False), ("part_2", False)]
    with pytest.raises(ripup.Error, match="is missing in part_1, part_2"):
        ripup.merge(placed, tmp_path)
