# Tables and per-run results → checks, true means → verdicts. See docs/audit.md.


include: "audit_setup.smk"


rule audit_code:
    input:
        session.planned(code_task),
    output:
        CODE,
    log:
        "results/logs/audit/code.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    run:
        session.perform(output, log, threads)


rule audit_tables:
    input:
        session.planned(tables_task),
    output:
        TABLE_CHECKS,
    log:
        "results/logs/audit/tables.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    run:
        session.perform(output, log, threads)


rule audit_means:
    input:
        session.planned(means_task),
    output:
        "results/audit/means-{part,[0-9]+}.npz",
    log:
        "results/logs/audit/means-{part}.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=1500,
        runtime=240,
    run:
        session.perform(output, log, threads)


rule audit_pictures:
    input:
        session.planned(pictures_task),
    output:
        [
            report(
                f"figures/audit/{name}.png",
                caption="../report/audit-picture.rst",
                category="Audit",
                labels={"item": f"true means: {name}"},
            )
            for name in PICTURES
        ],
    log:
        "results/logs/audit/pictures.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    run:
        session.perform(output, log, threads)


rule audit_page:
    input:
        session.planned(page_task),
    output:
        PAGES[:-1],
        report(
            PAGES[-1],
            caption="../report/audit.rst",
            category="Audit",
            labels={"item": "checks and verdicts"},
        ),
    log:
        "results/logs/audit/page.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    run:
        session.perform(output, log, threads)


rule audit:
    input:
        session.planned(conclusion_task),
    output:
        PASSED,
    log:
        "results/logs/audit/conclusion.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    run:
        session.perform(output, log, threads)


rule:
    name:
        "audit/freeze"
    input:
        FIGURES,
    log:
        "results/logs/audit/freeze.log",
    localrule: True
    run:
        from learn_to_admit.audit.__main__ import freeze

        freeze(CONFIG)
