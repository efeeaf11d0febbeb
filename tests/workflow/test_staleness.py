"""A table follows from the present code, settings and libraries, whatever the dates say."""

import os
import re
import shlex
import shutil
import signal
import time

import pytest
from checkout import SMALL, TABLE, edited, snakemake, started, would_run
from support import ROOT, reads_data

from learn_to_admit import read_table

pytestmark = pytest.mark.slow

SMALL_SHARDS, SHARDS = "shard_runs=8", 10
ALL_AGAIN = {"simulate": 2, "aggregate": 1}
POLICY = """from learn_to_admit import Policy
from chances import CHANCE

class Coin(Policy):
    def admit_probability(self, occupancy, arrival):
        return CHANCE
"""


def final(folder, table=TABLE):
    return read_table(folder / table).iloc[-1]


def start(folder, *arguments):
    """A build, once it has finished a shard."""
    shutil.rmtree(folder / "results")
    arguments = ["--cores", "1", TABLE, *SMALL, SMALL_SHARDS, *arguments]
    build = started(folder, "results/curves/*/runs-*.npz", *arguments)
    assert build.poll() is None
    return build


def test_touching_every_file_simulates_nothing(folder):
    for path in (path for path in folder.rglob("*") if not path.is_relative_to(folder / "results")):
        os.utime(path, (time.time() + 100, time.time() + 100))
    shutil.rmtree(folder / ".snakemake")
    assert "Nothing to be done" in snakemake(folder, TABLE, *SMALL)


def test_a_restored_table_is_built_again(folder):
    shutil.copy(ROOT / TABLE, folder / TABLE)
    assert "git restore figures" in snakemake(folder, TABLE, *SMALL)
    assert final(folder)["runs"] == 40


def test_earlier_settings_come_back_without_snakemakes_memory(folder):
    snakemake(folder, TABLE, *SMALL, "seed=2")
    shutil.rmtree(folder / ".snakemake")
    snakemake(folder, TABLE, *SMALL)
    assert final(folder)["seed"] == 1


def test_an_edit_that_keeps_the_date_and_the_size_gives_new_numbers(folder):
    path, before = folder / "src/learn_to_admit/simulation/plan.py", final(folder)
    times = path.stat()
    with edited(path, "mean_gap=1 /", "mean_gap=2 /"):
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
        snakemake(folder, TABLE, *SMALL)
    assert final(folder)["true_mean"] != before["true_mean"]


def test_an_edit_during_a_build_stops_it(folder):
    build = start(folder)
    with (folder / "src/learn_to_admit/model/likelihood.py").open("a") as file:
        file.write("# edited\n")
    said = build.communicate()[1]
    assert build.returncode != 0
    assert "likelihood.py changed during the work" in said
    assert would_run(folder, TABLE, *SMALL, SMALL_SHARDS)["simulate"] == SHARDS


def test_sources_that_are_rewritten_before_ctrl_c_leave_no_table_at_the_old_seed(folder):
    tables = [TABLE, "figures/tables/fig8.csv"]
    snakemake(folder, *tables, *SMALL)
    shutil.rmtree(folder / "results/logs")
    build = started(folder, "results/logs/aggregate/*/*", "-c1", *tables, *SMALL, "seed=2")
    for table in tables:  # as `git stash; git stash pop` does
        (folder / table).write_bytes((folder / table).read_bytes())
    os.killpg(build.pid, signal.SIGINT)
    build.communicate()
    snakemake(folder, *tables, *SMALL, "seed=2")
    assert [final(folder, table)["seed"] for table in tables] == [2, 2]


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("workflow/figures/fig7.yaml", "title: ", "title: Not "),
        ("src/learn_to_admit/plotting/style.py", "#0072B2", "#FF0000"),
    ],
)
def test_an_edit_that_is_undone_after_a_picture_is_drawn_is_not_in_it(folder, file, old, new):
    picture = folder / "figures/fig7.png"
    build = started(folder, "results/logs/render/*/*", "figures/fig7", *SMALL)
    with edited(folder / file, old, new):
        build.communicate()
    snakemake(folder, "figures/fig7", *SMALL)
    drawn = picture.read_bytes()
    snakemake(folder, "figures/fig7", "--forcerun", "render", *SMALL)
    assert picture.read_bytes() == drawn


def test_another_lock_simulates_again(folder):
    with edited(folder / "requirements.lock", "numpy==", "numpy==0"):
        assert would_run(folder, TABLE, *SMALL) == ALL_AGAIN


def test_another_library_simulates_again(folder):
    (folder / "src/numpy-0.1.dist-info").mkdir()
    (folder / "src/numpy-0.1.dist-info/METADATA").write_text("Name: numpy\nVersion: 0.1\n")
    assert would_run(folder, TABLE, *SMALL) == ALL_AGAIN


def test_a_damaged_shard_is_simulated_again(folder):
    next(folder.glob("results/curves/*/*.npz")).write_bytes(b"")
    assert would_run(folder, TABLE, *SMALL) == {"simulate": 1, "aggregate": 1}


def test_an_edit_to_what_a_users_policy_imports_gives_new_numbers(folder):
    own, table = folder / "workflow/figures", "figures/tables/mine.csv"
    (own / "coin.py").write_text(POLICY)
    (own / "mine.yaml").write_text(
        "{format: 1, panels: [{curves: [{policy: coin.py, service_rate: 1}]}]}"
    )
    means = []
    for chance in (0.0, 1.0):
        (own / "chances.py").write_text(f"CHANCE = {chance}\n")
        os.utime(own / "chances.py", (0, 0))
        snakemake(folder, table, *SMALL)
        means.append(final(folder, table)["mean"])
    assert means[0] == 0 < means[1]


def test_an_edit_to_data_that_a_policy_reads_on_first_use_gives_new_numbers(folder):
    own, table = folder / "workflow/figures", "figures/tables/mine.csv"
    (own / "trial.py").write_text(reads_data())
    (own / "mine.yaml").write_text(
        "{format: 1, panels: [{curves: [{policy: trial.py, service_rate: 1}]}]}"
    )
    for length in (2, 4):
        (own / "length.txt").write_text(str(length))
        snakemake(folder, table, *SMALL)
        assert final(folder, table)["mean"] == length


def test_a_shard_in_another_curves_folder_is_simulated_again(folder):
    shutil.copy(*folder.glob("results/curves/*/*.npz"))
    assert would_run(folder, TABLE, *SMALL) == {"simulate": 1, "aggregate": 1}


def test_edited_parameters_are_written_again(folder):
    with edited(next(folder.glob("results/curves/*/parameters.json")), '"seed": 1', '"seed": 2'):
        assert would_run(folder, TABLE, *SMALL) == {"parameters": 1, "simulate": 1, "aggregate": 1}


def test_a_table_that_is_restored_during_a_build_is_not_taken_as_built(folder):
    shutil.copy(ROOT / TABLE, folder / TABLE)
    restore = f"cp {shlex.quote(str(ROOT / TABLE))} {TABLE}"
    with (folder / "Snakefile").open("a") as snakefile:
        snakefile.write(f"rule restore:\n    input: {TABLE!r}\n    shell: {restore!r}\n")
    snakemake(folder, "restore", *SMALL)
    assert "rule publish:" in snakemake(folder, "-n", TABLE, *SMALL)


def test_ctrl_c_is_a_few_lines(folder):
    build = start(folder)
    os.killpg(build.pid, signal.SIGINT)
    lines = build.communicate()[1].splitlines()
    assert "interrupted; the same command resumes" in lines
    assert len(lines) < 8


def test_a_killed_build_resumes_to_the_same_bytes_however_it_is_sharded(first_build, folder):
    build = start(folder)
    os.killpg(build.pid, signal.SIGKILL)
    build.communicate()
    done = len(list(folder.glob("results/curves/*/runs-*.npz")))
    left = would_run(folder, TABLE, *SMALL, SMALL_SHARDS)["simulate"]
    assert 0 < SHARDS - done <= left <= SHARDS - done + 1
    snakemake(folder, TABLE, *SMALL, SMALL_SHARDS)
    assert (folder / TABLE).read_bytes() == (first_build / TABLE).read_bytes()


def test_a_fault_in_a_job_is_a_few_lines(folder):
    with edited(
        folder / "src/learn_to_admit/experiments/tables.py", "    rows = []\n", "    1 / 0\n"
    ):
        lines = snakemake(folder, TABLE, *SMALL, status=1).splitlines()
    assert lines[-2] == "error: ZeroDivisionError: division by zero"
    log = re.fullmatch(r"\(more in (results/logs/aggregate/fig7/.*log)\)", lines[-1])[1]
    assert "Traceback" in (folder / log).read_text("utf-8")
    assert len(lines) < 8


SCENARIO = """import numpy as np

def jobs(rng, n):
    return {"arrival": 10.0 * np.arange(n), "service": 2, "limit": 0}
"""


def test_a_scenario_is_built_once_and_again_after_an_edit(folder):
    figures, table = folder / "workflow" / "figures", "figures/tables/mine.csv"
    (figures / "mine.py").write_text(SCENARIO)
    (figures / "mine.yaml").write_text("{format: 1, panels: [curves: [scenario: mine.py]]}")
    snakemake(folder, "figures/mine", *SMALL, "band=quantiles")
    assert read_table(folder / table)["mean"][0] == pytest.approx(1.3 * 2 - 1)
    assert would_run(folder, table, *SMALL) == {}
    with edited(figures / "mine.py", '"service": 2', '"service": 3'):
        snakemake(folder, table, *SMALL)
    assert read_table(folder / table)["mean"][0] == pytest.approx(1.3 * 3 - 1)
    refusal = snakemake(folder, "figures/fig7", *SMALL, "band=quantiles", status=2)
    assert "fig7: band: quantiles are for scenarios alone" in refusal
