"""A project of one small figure, with a frozen copy of its own, for the audit's tests."""

from pathlib import Path

from learn_to_admit import read_table
from learn_to_admit.audit.claims import exact_values
from learn_to_admit.experiments.description import BuiltFigure
from learn_to_admit.experiments.store import DeclaredRuns, kept_shard
from learn_to_admit.experiments.tables import tabulate, to_csv
from learn_to_admit.files import write_text
from learn_to_admit.pipeline.build import Build
from learn_to_admit.selfcheck import frozen, tables

TABLE, FROZEN = Path("figures/tables/fig1.csv"), Path("workflow/audit/frozen/fig1.csv")
FIGURE, CLAIMS = Path("workflow/figures/fig1.yaml"), Path("workflow/audit/my-claims.yaml")
EXACT = Path("results/audit/exact.csv")
FILES = {
    FIGURE: """
format: 1
settings: {runs: 400, horizon: 100}
panels:
  - curves: [{label: fast, service_rate: 2.05}]
  - curves: [{label: slow, service_rate: 1.05}]
""",
    Path("workflow/audit/study.yaml"): """
format: 1
reach: 1000
farthest_runs: 1
stepped_share: 1
words: {less: [0, 1]}
variants: {}
choices:
  the rate:
    slower: {curves: {fig1b/slow: {service_rate: 0.3}}}
""",
    CLAIMS: """
format: 1
claims:
  - id: fig1-stops
    source: Nowhere
    claim: Regret <b>falls</b> | always.
    headline: regret falls
    tests: [{measure: growth, curves: [fig1b/slow], at: [[1, 3]], expect: less}]
""",
}


def simulate(batches):
    for batch in batches:
        kept_shard(batch, range(batch.runs), Path(), 1, lambda runs: None)


def built(**config):
    build = Build(Path.cwd(), config)
    simulate(build.batches("fig1"))
    write_text(TABLE, to_csv(tabulate(build.experiment("fig1"), build.shard_paths)))
    return build


def figures(build):
    return {"fig1": BuiltFigure(build.description("fig1"), TABLE)}


def runs(build, batches):
    return DeclaredRuns(path for batch in batches for path in build.shard_paths(batch))


def freeze(build):
    frozen.freeze(figures(build), FROZEN.parent)


def check_tables(build):
    shards = runs(build, build.batches("fig1"))
    return tables.check_tables(figures(build), shards, build.files_in("audit/frozen"))


def calculate(study):
    requests = exact_values.to_json(study.requests(study.claims, figures=True))
    write_text(EXACT, exact_values.calculate(exact_values.from_json(requests)).to_csv(index=False))


def edit(path, factor, column="mean"):
    table = read_table(path)
    table.loc[(table["series"] == "slow") & (table["arrivals"] == 50), column] *= factor
    write_text(path, to_csv(table))


def replace(path, old, new):
    write_text(path, path.read_text("utf-8").replace(old, new))
