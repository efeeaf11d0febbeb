"""Running the workflow as a user does, in a copy of the checkout."""

import re
import shutil
import subprocess
import sys
from collections import Counter

from support import ROOT

SMALL = ("--config", "runs=40", "horizon=1000")
SNAKEMAKE = (sys.executable, "-m", "snakemake")


def copy_checkout(folder):
    not_committed = shutil.ignore_patterns(".*", "results", "dist", "__pycache__")
    shutil.copytree(ROOT, folder, ignore=not_committed, dirs_exist_ok=True)
    return folder


def snakemake(folder, *arguments, status=0):
    done = subprocess.run([*SNAKEMAKE, *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == status, done.stderr[-4000:]
    return done.stdout + done.stderr


def would_run(folder, *arguments):
    """How many jobs of each rule a dry run lists, leaving out the named targets."""
    listed = re.findall(
        r"^(?:local)?rule (\w+):", snakemake(folder, "-n", *arguments), re.MULTILINE
    )
    return Counter(listed)
