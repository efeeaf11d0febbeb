# Tables and per-run results → checks and verdicts. See docs/audit.md.

from learn_to_admit.audit.tasks import CODE, DATA, PAGE, PASSED, PICTURES, TABLE_CHECKS, Audit

audit = Audit(build)


rule audit_code:
    input:
        session.planned(audit.code_task),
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
        session.planned(audit.tables_task),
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


rule audit_page:
    input:
        session.planned(audit.page_task),
    output:
        DATA,
        [
            report(
                path,
                caption="../report/audit-picture.rst",
                category="Audit",
                labels={"item": f"picture of the {name}"},
            )
            for name, path in PICTURES.items()
        ],
        report(
            PAGE,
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
        session.planned(audit.conclusion_task),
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
        audit.figures,
    log:
        "results/logs/audit/freeze.log",
    localrule: True
    run:
        from learn_to_admit.audit.steps import freeze

        freeze(audit.config)
