# Names that the rules share.

import os
import re
import shlex
import sys
from contextlib import contextmanager
from pathlib import Path

from snakemake.cli import get_argument_parser

ROOT = Path(workflow.basedir)
ENVIRONMENT = str(ROOT / "environment.yml")

# A checkout runs its own code, whatever else is installed. A wheel has no src folder here.
if (ROOT / "src").is_dir():
    sys.path.insert(0, str(ROOT / "src"))
    others = filter(None, [os.getenv("PYTHONPATH")])
    os.environ.update(PYTHONPATH=os.pathsep.join([str(ROOT / "src"), *others]))

from learn_to_admit.errors import InputError, show_notes_plainly
from learn_to_admit.experiments.shards import simulation_sources
from learn_to_admit.files import sources
from learn_to_admit.pipeline.build import FOLDERS, Build

PYTHON = shlex.quote(sys.executable)
STEP = f"{PYTHON} -m learn_to_admit.pipeline.steps"


@contextmanager
def plain_errors():
    try:
        yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


def check_request():
    # Snakemake tells a workflow its targets only after reading it, so ask the command line.
    if workflow.is_main_process and "snakemake" in sys.argv[0]:
        targets = get_argument_parser().parse_known_args(sys.argv[1:])[0].targets
        with plain_errors():
            build.check(targets or [], [rule.name for rule in workflow.rules])


def key_of(wildcards):
    return wildcards.folder + wildcards.name


show_notes_plainly()
with plain_errors():
    build = Build(ROOT, config)


report: "../report/workflow.rst"


wildcard_constraints:
    folder="|".join(FOLDERS),
    name="|".join(re.escape(Path(key).name) for key in build.files),
    batch="[^/]+",
    first=r"\d+",
    last=r"\d+",
