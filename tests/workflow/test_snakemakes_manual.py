"""Snakemake's own flags and directives do here what its manual says."""

import itertools
import re
import shlex
import shutil
import subprocess

import pytest
from checkout import SMALL, SNAKEMAKE, TABLE, edited, snakemake, would_run
from support import ROOT, command

from learn_to_admit import read_table
from learn_to_admit.experiments.settings import Settings
from learn_to_admit.pipeline.config import Config, read_config
from learn_to_admit.simulation.workers import available_cores
from snakemake_logger_plugin_learn_to_admit import _explanation

pytestmark = pytest.mark.slow

STAGES = ["parameters", "simulate", "aggregate", "render"]
MODULE = """
module replication:
    snakefile: {snakefile!r}
    config: {{"runs": 40, "horizon": 1000}}
    {more}

use rule * from replication

rule mine:
    input: "figures/tables/fig7.csv"
    output: "mine.csv"
    shell: "cp {{input}} {{output}}"
"""
FAILS_ONCE = """
rule unsteady:
    output: "steady"
    shell: "if [ -e tried ]; then touch {output}; else touch tried; false; fi"
"""


def files_in(folder):
    paths = [*folder.glob("figures/**/*"), *folder.glob("results/**/*")]
    return {path: path.stat().st_mtime_ns for path in paths}


def test_a_dry_run_prints_commands_that_a_shell_can_run(first_build, folder):
    shutil.rmtree(folder / "results")
    (folder / TABLE).unlink()
    before = files_in(folder)
    printed = snakemake(folder, "-n", "-p", "figures/fig7", *SMALL)
    assert files_in(folder) == before
    commands = re.findall(r"(?ms)^Shell command: (?!None)(.*?(?:--log|2>) \S+)$", printed)
    steps = [re.search(r"results/logs/(\w+)", text)[1] for text in commands]
    assert [step for step in dict.fromkeys(steps) if step != "publish"] == STAGES
    for output in re.findall(r"^    (?:output|log): (.*)$", printed, re.MULTILINE):
        (folder / output.split(", ")[0]).parent.mkdir(parents=True, exist_ok=True)
    subprocess.run(["bash", "-e", "-c", "\n".join(commands)], cwd=folder, check=True)
    assert (folder / TABLE).read_bytes() == (first_build / TABLE).read_bytes()
    assert (folder / "figures/fig7.png").read_bytes() != (ROOT / "figures/fig7.png").read_bytes()


def test_forcerun_runs_a_rule_again_and_p_prints_its_command(folder):
    before = files_in(folder)
    printed = snakemake(folder, TABLE, "-p", "--forcerun", "aggregate", *SMALL)
    assert "learn_to_admit.pipeline aggregate --figure" in printed
    changed = [path for path, date in files_in(folder).items() if before.get(path) != date]
    assert folder / TABLE in changed
    assert not any(path.suffix == ".npz" for path in changed)
    assert would_run(folder, TABLE, "--forcerun", "simulate", *SMALL)["simulate"] == 2


@pytest.mark.parametrize("how", [["--quiet"], ["--quiet", "all"]])
def test_quiet_adds_nothing_of_ours(folder, how):
    (folder / TABLE).unlink()
    lines = snakemake(folder, TABLE, *how, *SMALL).splitlines()
    assert (folder / TABLE).exists()
    # Snakemake names its profile before it reads the flag, and a warning is not progress.
    assert [line for line in lines if not line.startswith(("Using workflow", "note:"))] == []
    assert "all" not in how or not any(line.startswith("note:") for line in lines)


def test_touch_is_accepted_and_vouches_for_nothing(first_build, folder):
    (folder / TABLE).write_text("wrong")
    snakemake(folder, TABLE, "--touch", *SMALL)
    snakemake(folder, TABLE, *SMALL)
    assert (folder / TABLE).read_bytes() == (first_build / TABLE).read_bytes()
    snakemake(folder, TABLE, "--touch", *SMALL, "seed=2")
    assert would_run(folder, TABLE, *SMALL, "seed=2")["simulate"] == 2


def test_the_rule_graph_chains_the_stages(folder):
    graph = snakemake(folder, "figures/fig7", "--rulegraph", *SMALL)
    names = dict(re.findall(r'(\d+)\[label = "(.*?)"', graph))
    edges = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)}
    assert edges == {
        *itertools.pairwise([*STAGES, "publish_pictures", "figures/fig7"]),
        *itertools.pairwise(["figure_parameters", "aggregate", "publish", "publish_pictures"]),
        ("figure_parameters", "render"),
    }


def test_every_path_to_a_target_names_it(folder):
    (link := folder.with_name("link")).symlink_to(folder)
    names = ["./figures/fig7", "figures/fig7/", "figures//fig8", "./audit", "article/"]
    paths = [folder / "figures/fig1", link / "figures/fig2", folder / "figures/fig3.png"]
    planned = snakemake(folder, "-n", *names, *map(str, paths), *SMALL)
    assert "figures/article.pdf" in planned
    stages = ["audit_code", "audit_tables", "audit_page", "audit_conclusion", "typeset"]
    assert would_run(folder, *stages, *SMALL)["write_article"] == 1
    (folder / TABLE).unlink()
    snakemake(folder, str(folder / TABLE), *SMALL)
    assert (folder / TABLE).exists()


def test_a_users_own_profile_limits_the_cores(folder):
    (folder / "mine").mkdir()
    (folder / "mine/config.yaml").write_text("cores: 1\n")
    for arguments, cores in [(["--profile", "mine"], 1), ([], available_cores())]:
        (folder / TABLE).unlink()
        printed = snakemake(folder, TABLE, "--verbose", *arguments, *SMALL)
        assert f"Provided cores: {cores}" in printed


def test_a_build_that_stops_early_or_tries_again_says_done(folder):
    printed = snakemake(folder, "figures/fig8", "--until", "parameters", *SMALL)
    assert "Done in" in printed and "has replaced" not in printed
    with (folder / "Snakefile").open("a") as snakefile:
        snakefile.write(FAILS_ONCE)
    lines = snakemake(folder, "unsteady", "--retries", "1", *SMALL).splitlines()
    assert "trying again" in lines
    assert lines[-1].startswith("Done in")


def test_a_dry_run_may_be_piped_into_head(folder):
    line = shlex.join([*SNAKEMAKE, "-n", "figures/fig8", *SMALL]) + " | head -n 1"
    done = subprocess.run(line, shell=True, cwd=folder, capture_output=True, text=True, check=True)
    assert done.stdout and "Broken" not in done.stderr


def test_an_executors_reason_for_a_failure_is_shown(tmp_path):
    reason = "sbatch: error: Invalid account"
    assert reason in _explanation([str(tmp_path / "never written.log")], reason)
    (tmp_path / "cut short.log").write_text("note: this will take about 2 min\n")
    assert reason in _explanation([str(tmp_path / "cut short.log")], reason)


def test_reproduce_takes_nothing_from_the_current_folder(tmp_path):
    (tmp_path / "profiles/default").mkdir(parents=True)
    (tmp_path / "profiles/default/config.yaml").write_text("executor: no-such-cluster\n")
    (tmp_path / "queue.py").write_text("raise SystemExit('the wrong queue')\n")
    size = ("--runs", 2, "--horizon", 10)
    done = command("reproduce", "./figures/fig7/", "--out", "b{x}", *size, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert f"Open {tmp_path / 'b{x}/figures/fig7.png'}" in done.stderr
    assert (tmp_path / "b{x}/figures/fig7.png").exists()


def test_each_stage_is_listed_with_what_it_does(folder):
    listed = snakemake(folder, "--list")
    assert all(re.search(rf"^{stage} \(\w+ ", listed, re.MULTILINE) for stage in STAGES)


def test_a_users_snakefile_in_another_folder_can_use_the_rules(first_build, tmp_path):
    snakefile = str(first_build / "Snakefile")
    (tmp_path / "Snakefile").write_text(MODULE.format(snakefile=snakefile, more=""))
    snakemake(tmp_path, "--cores", "2", "mine")
    assert (tmp_path / "mine.csv").read_bytes() == (first_build / TABLE).read_bytes()
    assert "Nothing to be done" in snakemake(tmp_path, "--cores", "2", "mine")
    (tmp_path / "Snakefile").write_text(MODULE.format(snakefile=snakefile, more='prefix: "theirs"'))
    assert "prefix is not supported" in snakemake(tmp_path, "-n", status=2)


def test_settings_come_from_the_config_file_then_another_then_the_command_line(folder):
    (folder / "mine.yaml").write_text("horizon: 1e2\nseed: 5\n")
    with edited(folder / "config/config.yaml", "runs: 2500\nhorizon: 1e6", "runs: 9\nhorizon: 50"):
        snakemake(folder, TABLE, "--configfile", "mine.yaml", "--config", "seed=6")
    last = read_table(folder / TABLE).iloc[-1]
    assert (last["runs"], last["horizon"], last["seed"]) == (9, 100, 6)
    with edited(folder / "config/config.yaml", "runs:", "run:"):
        assert "did you mean 'runs'" in snakemake(folder, TABLE, status=2)


def test_the_config_file_lists_every_setting_at_its_default():
    text = (ROOT / "config/config.yaml").read_text("utf-8")
    assert re.findall(r"^(\w+):", text, re.MULTILINE) == list(Config.model_fields)
    assert read_config(ROOT, {}).overrides == {}
    assert read_config(ROOT, {"horizon": "1e6"}).overrides == {"horizon": Settings().horizon}
    assert read_config(ROOT, {"shard_runs": "null"}).shard_runs is None


def test_the_build_uses_what_run_has_simulated_for_a_sweep(folder):
    figure = folder / "workflow/figures/mine.yaml"
    curve = "{service_rate: 1, servers: [2, 3]}"
    figure.write_text(f"{{format: 1, panels: [{{plot: sweep, curves: [{curve}]}}]}}")
    assert command("run", figure, "--runs", 40, "--horizon", 1000, cwd=folder).returncode == 0
    jobs = would_run(folder, "figures/tables/mine.csv", *SMALL)
    assert jobs == {"figure_parameters": 1, "aggregate": 1}
