"""What the workflow's jobs do with per-run results. `config` is `--config`, as JSON."""

from pathlib import Path

from learn_to_admit.experiments.tables import read_table, tabulate, to_csv
from learn_to_admit.files import write_text
from learn_to_admit.pipeline.build import build_of
from learn_to_admit.plotting.figure import draw
from learn_to_admit.plotting.page import figure_section
from learn_to_admit.plotting.style import save
from learn_to_admit.plotting.style import warm_up as warm_up


def aggregate(config: str, key: str) -> None:
    build = build_of(config)
    write_text(Path(build.table(key)), to_csv(tabulate(build.experiment(key), build.shard_paths)))


def render(config: str, key: str) -> None:
    build = build_of(config)
    save(draw(read_table(build.table(key)), build.experiment(key)), *map(Path, build.pictures(key)))


def page(config: str, folder: str) -> None:
    build = build_of(config)
    sections = [
        figure_section(Path(key).name, build.experiment(key), read_table(build.table(key)))
        for key in build.keys(folder)
    ]
    introduction = build.introduction(folder).read_text("utf-8")
    write_text(Path(build.page(folder)), "\n".join([introduction, *sections]))
