# Targets: figures/all, figures/fig1 … figures/fig8, figures/extensions, audit, article.
# Settings: config/config.yaml, or --config runs=100 seed=7. See docs/workflow.md.


include: "workflow/rules/common.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/article.smk"
include: "workflow/rules/publish.smk"
include: "workflow/rules/targets.smk"


report: "workflow/report/workflow.rst"


onstart:
    announce()


onsuccess:
    sign_off()


onerror:
    name_changed_source()
