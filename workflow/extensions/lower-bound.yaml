format: 1
title: "Extension (not in the paper): regret against a proved lower bound"
caption: >-
  A policy's regret above μ* sets a floor under its regret below μ*. Each line follows one policy as
  the arrivals grow, from left to right, with a mark at each power of ten from 100 on. The floor is
  proved, and the regrets are simulated. A line that climbs straight up is of a policy whose regret above μ*
  grows about as fast as the arrivals.
defaults: { reward: 1 }
panels:
  - title: The paper's system, μ* = 1.3
    plot: lower-bound
    defaults: { servers: 5, waiting_room: 0, arrival_rate: 5, cost: 1.3, service_rate: [1.05, 2.05] }
    curves:
      - &ratio { label: Likelihood ratio, policy: likelihood-ratio }
      - &first { label: Algorithm 1, policy: algorithm1 }
      - &second { label: Algorithm 2, policy: algorithm2 }
      - &thompson { label: Thompson sampling, policy: thompson }
      - { label: Limit learner, policy: limit-learner }
      - { label: Little's law, policy: littles-law }
      - { label: R-learning, policy: r-learning, estimator: plain, max_runs: 16 }
  - title: k = 2, N = 3, λ = 2, c = 1, μ* = 1.42
    plot: lower-bound
    defaults: { servers: 2, waiting_room: 3, arrival_rate: 2, cost: 1, service_rate: [0.99, 2.27] }
    curves: [*ratio, *first, *second, *thompson]
