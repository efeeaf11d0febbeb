cores: all
scheduler: greedy # the default starts a solver for every choice, which takes longer than many jobs
force-use-threads: true # a job only hands its task to a worker process, and waits
rerun-triggers: [mtime] # stamps take the place of the other triggers, and dates can only add work
show-failed-logs: true
# Every output is written atomically, so a killed build resumes with the same command.
rerun-incomplete: true
nolock: true
