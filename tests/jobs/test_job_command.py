"""Job files and logs on the command line, and on a cluster."""

import json
import signal
import subprocess
import sys

import pytest
from job_helpers import (
    BOX,
    REALS,
    assert_all_end,
    calls,
    kept,
    needs_a_shell,
    pids_in,
    wait_until,
    write_job,
)

import wolfcore
from wolfcore._cli import main

pytestmark = needs_a_shell

LIMITED = 'minimize = "size"\nsubject_to = ["volume >= 6", "-1 <= gap <= 1"]'
MODEL = """
import time
from wolfcore import Choice, Outcome

bounds = {"width": (1, 4), "metal": Choice(["steel", "brass"])}

def cost(p):
    time.sleep(600 if p["width"] == 3.5 else 0)
    return Outcome(p["width"], inequalities={"stress": 2 - p["width"]}, info={"job": "a\\nb"})

def both(p):
    return Outcome([p["width"], -p["width"]], inequalities={"stress": 2 - p["width"]}, info=7)
"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.py").write_text(MODEL)

    def run(*words, status=0):
        assert main(list(map(str, words))) == status
        out, err = capsys.readouterr()
        return err if status == 2 else json.loads(out) if "--json" in words else out

    return run


def lines_of(text):
    return {" ".join(line.split()) for line in text.splitlines()}


def test_check_shows_the_command_the_outputs_and_the_limits(run, tmp_path):
    job = write_job(tmp_path, top=LIMITED)
    assert lines_of(run("solve", job, "--check", "--x0", "x=1")) >= {
        "command sh sim.sh 1 4",
        "size 5.0 minimize size = 5 m",
        "volume >= 6 4 -2 NO",
        "gap >= -1 3 4 yes",
        "The job works.",
    }
    assert run("solve", job, "--check", "--json")["outputs"] == {"size": 7, "volume": 12, "gap": 1}
    assert kept(tmp_path) == ["check"]
    assert not (tmp_path / "box.csv").exists()


def test_check_names_the_line_of_a_missing_output(run, tmp_path):
    text = run("solve", write_job(tmp_path, top='minimize = "sise"'), "--check", status=1)
    assert "box.toml, line 3: " in text
    assert "did you mean 'size'" in text


def test_a_mistake_in_the_file_names_its_key(run, tmp_path):
    job = write_job(tmp_path, top='minimize = "size"\nmax_evals = 0')
    assert "line 4: max_evals must be at least 1" in run("solve", job, status=2)


def test_solve_shows_the_margins_and_the_same_command_goes_on(run, tmp_path):
    write_job(tmp_path, top=LIMITED)
    assert lines_of(run("solve", "box.toml")) >= {"x 2", "volume 6.0", "gap <= 1 1 0 yes"}
    count = len(calls(tmp_path))
    found = run("solve", "box.toml", "--json")
    assert (found["nfev"], found["params"], found["log"]) == (0, {"x": 2, "y": 3}, "box.csv")
    assert found["limits"][1] == {"limit": "gap >= -1", "value": 1, "margin": 2, "met": True}
    assert len(calls(tmp_path)) == count


def test_solve_gives_a_front_for_several_objectives(run, tmp_path):
    job = write_job(tmp_path, top='maximize = "volume"\nminimize = "x"')
    assert lines_of(run("solve", job)) >= {"volume x y", "48 6 8", "8 1 8"}
    found = run("pareto", job, "--json", "--export", "front.csv")
    assert (found["objectives"], found["fun"][0]) == (["volume", "x"], [48, 6])
    assert (tmp_path / "front.csv").read_text().startswith('"volume","x (objective)","x","y"')


def test_a_function_gets_a_start_a_log_and_known_rows(run):
    words = "solve", "model.py:cost", "--max-evals", 1
    text = run(*words, "--x0", "width=2.5,metal=brass", "--log", "runs.csv")
    assert lines_of(text) >= {"metal brass", "stress -0.5", r"job a\nb"}
    found = run(*words, "--x0", "3,0", "--known", "runs.csv", "--json")
    assert (found["fun"], found["constraints"]) == (2.5, {"stress": -0.5})
    assert found["info"] == {"job": "a\nb"}
    assert "write it as 1.5,2" in run(*words, "--x0", "wide", status=2)
    assert "is for a job file" in run(*words, "--check", status=2)


def test_a_function_gets_a_time_limit(run):
    starts = "--x0", "3.5,0", "--x0", "3,1"
    run("solve", "model.py:cost", *starts, "--max-evals=2", "--eval-timeout=2", "--log=runs.csv")
    assert wolfcore.load_log("runs.csv")["status"].tolist() == ["timeout", "ok"]


def test_pareto_gets_them_too(run):
    words = "pareto", "model.py:both", "--max-evals", 1, "--json"
    run(*words, "--x0", "width=2.5,metal=brass", "--log", "runs.csv")
    found = run(*words, "--x0", "3,0", "--known", "runs.csv")
    assert found["fun"] == [[2.5, -2.5], [3, -3]]
    assert (found["constraints"], found["info"]) == ({"stress": [-0.5, -1]}, [7, 7])
    assert "is the log" in run(*words, "--log", "runs.csv", "--export", "runs.csv", status=2)


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path_factory.mktemp("dask")),
    ) as cluster:
        yield cluster.scheduler_address


def test_a_cluster_gets_the_files_with_the_job(scheduler, run, tmp_path):
    # After the first evaluation the script is only in wolfcore's memory.
    script = f"rm -f '{tmp_path}/sim.sh'\n{BOX}"
    job = write_job(tmp_path, script, f"{LIMITED}\nbatch_size = 2", REALS)
    found = run("solve", job, "--scheduler", scheduler, "--max-evals=12", "--x0=3,3", "--json")
    assert (found["nfev"], found["nfail"], len(calls(tmp_path))) == (12, 0, 12)
    assert "batch_size=2" in found["algorithm"]
    assert kept(tmp_path) == ["best"]


def test_a_node_that_lacks_the_jobs_folder_uses_its_own(tmp_path):
    (home := tmp_path / "home").mkdir()
    job = wolfcore.problems.job(write_job(home, "echo size = $1"))
    home.rename(tmp_path / "elsewhere")
    assert job({"x": 2, "y": 3}).value == 2
    assert not home.exists()


@pytest.mark.slow
def test_ctrl_c_ends_the_programs_on_a_cluster(scheduler, tmp_path):
    # Without the mark, only the cluster's own worker can find the program.
    script = 'echo $$ >> "$CALLS"; exec env -u WOLFCORE_EVALUATION sleep 600'
    words = "-m", "wolfcore", "solve", write_job(tmp_path, script), "--scheduler", scheduler
    with subprocess.Popen([sys.executable, *words], stdout=subprocess.DEVNULL) as running:
        try:
            wait_until(lambda: len(pids_in(tmp_path)) == 2)
        finally:
            running.send_signal(signal.SIGINT)
    assert running.returncode == 130
    assert_all_end(pids_in(tmp_path))
