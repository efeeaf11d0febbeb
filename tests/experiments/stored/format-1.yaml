# Uses every key of format 1. Never edit it, or the table beside it: users hold files like these.
format: 1
title: Every key
caption: A caption.
settings: { runs: 10, horizon: 3, seed: 2, band: std }
defaults: { servers: 2, waiting_room: 0, arrival_rate: 2, cost: 1.5, reward: 1.25 }
panels:
  - title: Over time
    plot: arrivals
    defaults: { service_rate: 2 }
    curves:
      - { label: "=first", exploration: "polynomial:2", sample_every: 0.5, estimator: importance }
      - { policy: r-learning, options: { epsilon: 0.2 }, shortcuts: false, max_runs: 4, max_horizon: 3 }
  - plot: service-rate
    reference: lai-robbins
    curves:
      - { policy: limit-learner, waiting_room: 2, regret: reward, service_rate: [1, 2] }
  - plot: trade-off
    curves:
      - { policy: thompson, service_rate: [1, 2] }
  - plot: wrong-range
    curves:
      - { service: [deterministic, "lognormal:2"], service_rate: 1 }
