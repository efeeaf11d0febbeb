"""Running the workflow as a user does, in a copy of the checkout."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import contextmanager

from support import ROOT

from learn_to_admit.experiments.store import kept_shard
from learn_to_admit.pipeline.build import Build

SMALL = ("--config", "runs=40", "horizon=1000")
TABLE = "figures/tables/fig7.csv"  # the quickest to build
SNAKEMAKE = (sys.executable, "-m", "snakemake")


def copy_checkout(folder):
    not_committed = shutil.ignore_patterns(".*", "results", "dist", "__pycache__")
    shutil.copytree(ROOT, folder, ignore=not_committed, dirs_exist_ok=True)
    return folder


@contextmanager
def edited(path, old, new):
    """Change a file for a while, and then put it back, date and all."""
    text, times = path.read_text("utf-8"), path.stat()
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")
    try:
        yield
    finally:
        path.write_text(text, "utf-8")
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))


def snakemake(folder, *arguments, status=0):
    line = [*SNAKEMAKE, *arguments]
    done = subprocess.run(line, cwd=folder, capture_output=True, text=True, timeout=3600)
    assert done.returncode == status, done.stderr[-4000:]
    return done.stdout + done.stderr


def started(folder, awaited, *arguments):
    """A build, once a file matches the pattern `awaited`, or once the build has ended."""
    build = subprocess.Popen(
        [*SNAKEMAKE, *arguments],
        cwd=folder,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell that runs the tests in the background has them ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while build.poll() is None and not any(folder.glob(awaited)):
        time.sleep(0.01)
    return build


def would_run(folder, *arguments):
    """How many jobs of each rule a dry run lists, leaving out named targets and publishing."""
    printed = snakemake(folder, "-n", *arguments)
    return Counter(re.findall(r"^(?:local)?rule (?!publish)(\w+):", printed, re.MULTILINE))


def simulate_ahead(folder, *keys, runs=40, horizon=1000):
    """Do in one process what would be many small jobs, but leave each figure's first curve."""
    build = Build(folder, {"runs": runs, "horizon": horizon})
    for key in keys:
        for batch in build.batches(key)[1:]:
            kept_shard(batch, range(batch.runs), folder, 1, lambda runs: None)
