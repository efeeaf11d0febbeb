# Figure file → parameters → per-run results → table.


localrules:
    parameters,


rule parameters:
    output:
        "results/curves/{batch}/parameters.json",
    log:
        "results/logs/parameters/{batch}.log",
    conda:
        ENVIRONMENT
    params:
        json=lambda wildcards: build.batch(wildcards.batch).to_json(),
    shell:
        "printf '%s\\n' {params.json:q} >{output:q}.partial 2>{log:q} && mv {output:q}.partial {output:q}"


rule simulate:
    input:
        simulation_sources(),
        parameters=rules.parameters.output[0],
    output:
        "results/curves/{batch}/runs-{first}-{last}.npz",
    log:
        "results/logs/simulate/{batch}-{first}-{last}.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=lambda w: build.minutes(w.batch, int(w.last) - int(w.first) + 1),
    params:
        step=STEP,
    shell:
        "{params.step} simulate {input.parameters:q} {wildcards.first} {wildcards.last} {threads} "
        "{output:q} 2>{log:q}"


rule aggregate:
    input:
        sources("experiments", "pipeline"),
        lambda wildcards: build.files[key_of(wildcards)],
        lambda wildcards: build.results(key_of(wildcards)),
    output:
        "figures/{folder}tables/{name}.csv",
    log:
        "results/logs/aggregate/{folder}{name}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        step=STEP,
        config=lambda _: build.config_json(band=False),
        key=key_of,
    shell:
        "{params.step} aggregate {params.config:q} {params.key:q} 2>{log:q}"
