# An experiment file is still in format 1. The table beside it is in format 2.
format: 1
settings: { runs: 20, horizon: 3, seed: 5, estimator: both }
panels:
  - plot: sweep
    curves:
      - { service_rate: 2, servers: [1, 2] }
  - defaults: { service_rate: 1, count_looks: true }
    curves:
      - { sampling: [poisson, adaptive], sample_every: 0.1 }
