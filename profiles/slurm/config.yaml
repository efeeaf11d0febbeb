# snakemake figures/all --profile profiles/slurm --config runs=1e6
# The rules declare their threads, memory and run time. If your site needs them, add
#   --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 200
latency-wait: 60 # a shared file system can be slow to show a finished file
