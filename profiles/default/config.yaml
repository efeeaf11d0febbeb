logger: learn-to-admit # one line of progress: src/snakemake_logger_plugin_learn_to_admit
scheduler: greedy # the default starts a solver for every choice, which takes longer than many jobs
rerun-triggers: [mtime] # code and settings are in the paths of built files, which covers the rest
show-failed-logs: true
# Every output is written atomically, so a killed build resumes with the same command.
rerun-incomplete: true
nolock: true
