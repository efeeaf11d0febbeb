"""From an experiment file, through per-run results, to a table of mean ± σ."""
