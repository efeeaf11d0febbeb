"""What the workflow's jobs run: `python -m learn_to_admit.pipeline.steps STEP ARGUMENT…`.

Each step imports only what it needs, because a build starts dozens of them.
"""

import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from learn_to_admit.errors import InputError
from learn_to_admit.files import workflow_root, write_text

if TYPE_CHECKING:
    from learn_to_admit.pipeline.build import Build


def build_of(config: str) -> "Build":
    from learn_to_admit.pipeline.build import Build

    return Build(workflow_root(), json.loads(config))


def run_step(step: Callable[..., None], *arguments: str) -> None:
    try:
        step(*arguments)
    except InputError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("interrupted; the same command resumes")


def simulate(parameters: str, first: str, last: str, threads: str, shard: str) -> None:
    from learn_to_admit.experiments.batch import Batch
    from learn_to_admit.experiments.shards import write_shard

    numbers = range(int(first), int(last) + 1)
    write_shard(Path(shard), Batch.read(Path(parameters)), numbers, int(threads))


def aggregate(config: str, key: str) -> None:
    from learn_to_admit.experiments.tables import tabulate, to_csv

    build = build_of(config)
    write_text(Path(build.table(key)), to_csv(tabulate(build.experiment(key), build.shard_paths)))


def render(config: str, key: str, *pictures: str) -> None:
    from learn_to_admit.experiments.tables import read_table
    from learn_to_admit.plotting.figure import draw
    from learn_to_admit.plotting.style import save

    build = build_of(config)
    save(draw(read_table(build.table(key)), build.experiment(key)), *map(Path, pictures))


def page(config: str, introduction: str, output: str, *keys: str) -> None:
    from learn_to_admit.experiments.tables import read_table
    from learn_to_admit.plotting.page import figure_section

    build = build_of(config)
    sections = [
        figure_section(Path(key).name, build.experiment(key), read_table(build.table(key)))
        for key in keys
    ]
    write_text(Path(output), "\n".join([Path(introduction).read_text("utf-8"), *sections]))


if __name__ == "__main__":
    step, *arguments = sys.argv[1:]
    run_step(globals()[step], *arguments)
    sys.stderr.flush()
    os._exit(0)  # every file is closed, and unloading Numba would add a sixth to a short job
