# Names that the audit's rules share.

import json
from functools import cache

AUDIT = f"{PYTHON} -m learn_to_admit.audit"
AUDIT_DATA = ROOT / "workflow" / "audit"
PARTS = 4  # jobs that share the true means
PAPER = build.keys("")
TABLES = [build.table(key) for key in PAPER]
PICTURES = [*PAPER, "rates", "logarithm"]


@cache
def study():
    # Read only for the audit, so that a claim that names a removed curve stops no figure.
    from learn_to_admit.audit.claims.study import Study

    with plain_errors():
        return Study(build)


def audit_config(_):
    return build.config_json(band=False)


def figure_results(_):
    return [path for key in PAPER for path in build.results(key)]


def config_without_band(_):
    return json.dumps({key: config[key] for key in sorted(config) if key != "band"})
