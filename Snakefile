# Targets: figures/all, figures/fig1 … figures/fig8, figures/extensions, audit.
# Settings: --config runs=2500 horizon=1e6 seed=1 band=sem. See docs/workflow.md.


include: "workflow/rules/setup.smk"


rule:
    name:
        "figures/all"
    default_target: True
    input:
        "figures/README.md",
        lambda _: build.wanted(*build.keys("")),


rule:
    name:
        "figures/extensions"
    input:
        "figures/extensions/README.md",
        lambda _: build.wanted(*build.keys("extensions/")),


for key in build.files:

    rule:
        name:
            f"figures/{key}"
        input:
            lambda _, key=key: build.wanted(key),


include: "workflow/rules/simulate.smk"
include: "workflow/rules/present.smk"
include: "workflow/rules/audit.smk"


check_request()
