# Tables and per-run results → checks, true means → verdicts. See docs/audit.md.


include: "audit_setup.smk"


rule audit_code:
    input:
        simulation_sources(),
        sources("audit/checks", "live"),
    output:
        "results/audit/code.csv",
    log:
        "results/logs/audit/code.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        step=AUDIT,
        config=audit_config,
    shell:
        "{params.step} check_code {params.config:q} {output:q} 2>{log:q}"


rule audit_tables:
    input:
        sources("audit/checks"),
        TABLES,
        figure_results,
        sorted(AUDIT_DATA.glob("frozen/[!.]*")),
    output:
        "results/audit/tables.csv",
    log:
        "results/logs/audit/tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        step=AUDIT,
        config=audit_config,
    shell:
        "{params.step} check_tables {params.config:q} {output:q} 2>{log:q}"


rule audit_means:
    input:
        simulation_sources(),
        [path for path in sources("audit/claims") if path.name == "means.py"],
    output:
        "results/audit/means-{part,[0-9]+}.npz",
    log:
        "results/logs/audit/means-{part}.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=240,
    params:
        step=AUDIT,
        config=config_without_band,
        parts=PARTS,
        # They name the work, so that rewording a claim simulates nothing again.
        batches=lambda w: [batch.name for batch in study().part(int(w.part), PARTS)],
    shell:
        "{params.step} true_means {params.config:q} {wildcards.part} {params.parts} {threads} "
        "{output:q} 2>{log:q}"


rule audit_pictures:
    input:
        sources("plotting", "audit/claims", "audit/report"),
        [build.files[key] for key in PAPER],
        AUDIT_DATA / "study.yaml",
        figure_results,
        means=expand(rules.audit_means.output, part=range(PARTS)),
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
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        step=AUDIT,
        config=audit_config,
        names=" ".join(PICTURES),
    shell:
        "{params.step} draw {params.config:q} {params.names:q} {input.means:q} 2>{log:q}"


rule audit_page:
    input:
        sources("audit"),
        sorted(AUDIT_DATA.glob("[!.]*.*")),
        figure_results,
        rules.audit_pictures.output,
        code=rules.audit_code.output,
        tables=rules.audit_tables.output,
        means=rules.audit_pictures.input.means,
    output:
        expand(
            "figures/audit/{name}.csv",
            name=["checks", "claims", "evidence", "true-means"],
        ),
        "figures/audit/README.md",
        report(
            "figures/audit/index.html",
            caption="../report/audit.rst",
            category="Audit",
            labels={"item": "checks and verdicts"},
        ),
    log:
        "results/logs/audit/page.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        step=AUDIT,
        config=audit_config,
    shell:
        "{params.step} publish {params.config:q} {input.code:q} {input.tables:q} {input.means:q} "
        "2>{log:q}"


rule audit:
    input:
        rules.audit_page.output,
        rules.audit_page.input.code,  # the page is committed, so ask for ignored results too
        rules.audit_page.input.tables,
        rules.audit_page.input.means,
        "figures/README.md",
        lambda _: build.wanted(*PAPER),
    output:
        "results/audit/passed.txt",
    log:
        "results/logs/audit/conclusion.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        step=AUDIT,
    shell:
        "{params.step} conclude {output:q} 2>{log:q}"


rule:
    name:
        "audit/freeze"
    input:
        "figures/README.md",
        lambda _: build.wanted(*PAPER),
    log:
        "results/logs/audit/freeze.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        step=AUDIT,
        config=audit_config,
    shell:
        "{params.step} freeze {params.config:q} 2>{log:q}"
