# Table → pictures and page.


rule render:
    input:
        session.planned(build.render_task),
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
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        title=lambda w: build.experiment(w.folder + w.name).title,
        caption=lambda w: build.experiment(w.folder + w.name).caption,
    run:
        session.perform(output, log, threads)


rule page:
    input:
        session.planned(build.page_task),
    output:
        "figures/{folder}README.md",
    log:
        "results/logs/page/{folder}README.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        session.perform(output, log, threads)
