cores: all
scheduler: greedy # the default starts a solver for every choice, which takes longer than many jobs
show-failed-logs: true
# Every output is written atomically, so a killed build resumes with the same command.
rerun-incomplete: true
nolock: true
