# Targets: figures/all, figures/fig1 … figures/fig8, figures/extensions, audit.
# Settings: --config runs=2500 horizon=1e6 seed=1 band=sem estimator=both. See docs/workflow.md.


include: "workflow/rules/setup.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/present.smk"
include: "workflow/rules/audit.smk"


# The audit is a rule of its own. The others only name files, as do spellings like figures/all/.
NAMES = {name: target.files for name, target in named_targets(build).items() if name != "audit"}
NAMES |= session.requested([rule.name for rule in workflow.rules])

for name, files in NAMES.items():

    rule:
        name:
            name
        default_target: name == DEFAULT
        input:
            files,


onstart:
    session.start()


onsuccess:
    session.succeed()
