# Table → pictures and page.


rule render:
    input:
        sources("plotting"),
        lambda wildcards: build.files[key_of(wildcards)],
        rules.aggregate.output,
    output:
        "figures/{folder}{name}.pdf",
        report(
            "figures/{folder}{name}.png",
            caption="../report/figure.rst",
            category=lambda w: "Extensions" if w.folder else "The paper's figures",
            labels={"figure": "{name}"},
        ),
    log:
        "results/logs/render/{folder}{name}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=STEP,
        config=lambda _: build.config_json(band=True),
        key=key_of,
        title=lambda wildcards: build.experiment(key_of(wildcards)).title,
        caption=lambda wildcards: build.experiment(key_of(wildcards)).caption,
    shell:
        "{params.step} render {params.config:q} {params.key:q} {output:q} 2>{log:q}"


rule page:
    input:
        sources("plotting"),
        lambda wildcards: [build.files[key] for key in build.keys(wildcards.folder)],
        lambda wildcards: [build.table(key) for key in build.keys(wildcards.folder)],
        introduction=lambda w: ROOT / "workflow" / FOLDERS[w.folder] / "introduction.md",
    output:
        "figures/{folder}README.md",
    log:
        "results/logs/page/{folder}README.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=STEP,
        config=lambda _: build.config_json(band=True),
        figures=lambda wildcards: build.keys(wildcards.folder),
    shell:
        "{params.step} page {params.config:q} {input.introduction:q} {output:q} "
        "{params.figures:q} 2>{log:q}"
