"""Whatever a user did before, a build that finishes gives the files of a clean build."""

import os
import random
import shutil
import signal
from contextlib import suppress

import pytest
from checkout import copy_checkout, snakemake, started

pytestmark = pytest.mark.slow

FIGURE = "workflow/figures/mine.yaml"
FIGURE_TEXT = "{format: 1, title: Before, panels: [{curves: [{service_rate: 1.05}]}]}"
PUBLISHED = ["figures/tables/mine.csv", "figures/mine.png", "figures/mine.pdf"]
EDITS = [
    (FIGURE, "Before", "Behind"),
    (FIGURE, "1.05", "1.15"),
    ("src/learn_to_admit/plotting/style.py", "#0072B2", "#FF0000"),
    ("src/learn_to_admit/experiments/tables.py", "%.12g", "%.11g"),
    ("src/learn_to_admit/simulation/plan.py", "mean_gap=1 /", "mean_gap=2 /"),
]
ROUNDS = 3


class User:
    def __init__(self, folder, seed):
        self.folder, self.random = copy_checkout(folder), random.Random(seed)
        (folder / FIGURE).write_text(FIGURE_TEXT)
        self.settings = {"runs": 20, "horizon": 100, "seed": 1, "band": "sem"}
        self.earlier_builds, self.history = [], []

    @property
    def arguments(self):
        return ["figures/mine", "--config", *(f"{k}={v}" for k, v in self.settings.items())]

    def build(self, folder):
        snakemake(folder, *self.arguments)
        return {name: (folder / name).read_bytes() for name in PUBLISHED}

    def edit(self):
        """Make or undo an edit, and leave the file's size and date as they were."""
        name, old, new = self.random.choice(EDITS)
        path = self.folder / name
        text, times = path.read_text("utf-8"), path.stat()
        assert old in text or new in text
        path.write_text(text.replace(old, new) if old in text else text.replace(new, old), "utf-8")
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
        return name, old

    def restore(self):
        names = self.random.sample(PUBLISHED, 2)
        earlier = self.random.choice(self.earlier_builds)
        for name in names:
            (self.folder / name).write_bytes(earlier[name])
        return names

    def change_a_setting(self):
        self.settings |= self.random.choice([{"seed": 3 - self.settings["seed"]}, {"band": "std"}])
        return dict(self.settings)

    def delete(self):
        made = sorted(self.folder.glob("results/[cf]*/**/*"))
        path = self.folder / self.random.choice([*PUBLISHED, ".snakemake", *made])
        shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
        return path.name

    def interrupt(self):
        """Start a build with work to do, edit a file as some job starts, and stop the build."""
        settings = self.change_a_setting()
        rule = self.random.choice(["simulate", "aggregate", "render", "publish"])
        how = self.random.choice([signal.SIGINT, signal.SIGKILL])
        shutil.rmtree(self.folder / "results/logs", ignore_errors=True)
        build = started(self.folder, f"results/logs/{rule}/**/*.log", *self.arguments)
        edit = self.edit()
        with suppress(ProcessLookupError):
            os.killpg(build.pid, how)
        build.communicate()
        return settings, rule, edit, how

    def do_anything(self):
        actions = [self.edit, self.restore, self.change_a_setting, self.delete, self.interrupt]
        for action in self.random.sample(actions, 3):
            self.history.append((action.__name__, action()))


@pytest.mark.parametrize("seed", range(int(os.getenv("LEARN_TO_ADMIT_TEST_HISTORIES", "2"))))
def test_a_finished_build_equals_a_clean_one(seed, tmp_path):
    user = User(tmp_path / "used", seed)
    user.earlier_builds.append(user.build(user.folder))
    for number in range(ROUNDS):
        user.do_anything()
        built = user.build(user.folder)
        user.earlier_builds.append(built)
        clean = shutil.copytree(user.folder, tmp_path / f"clean-{number}")
        for made in ("results", "figures", ".snakemake"):
            shutil.rmtree(clean / made)
        expected = user.build(clean)
        assert [name for name in PUBLISHED if built[name] != expected[name]] == [], user.history
    assert "Nothing to be done" in snakemake(user.folder, *user.arguments)
