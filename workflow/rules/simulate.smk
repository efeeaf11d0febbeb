# Figure file → per-run results → table.


rule simulate:
    input:
        session.planned(build.simulate_task),
    output:
        "results/curves/{batch}/runs-{first}-{last}.npz",
    log:
        "results/logs/simulate/{batch}-{first}-{last}.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=lambda wildcards: build.minutes(**wildcards),
    run:
        session.perform(output, log, threads)


rule aggregate:
    input:
        session.planned(build.aggregate_task),
    output:
        "figures/{folder}tables/{name}.csv",
    log:
        "results/logs/aggregate/{folder}{name}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    run:
        session.perform(output, log, threads)
