"""The logic behind the Snakemake workflow, whose rules are only wiring."""
