format: 1
title: "Extension (not in the paper): a learner for any law of service"
caption: >-
  No waiting room, c/R = 1.3, and five servers unless k is given. (a, b) The share of wrong decisions in the last nine
  tenths of a run, at the worse of two service rates, 10% below and 10% above μ*. The number after a
  law is its coefficient of variation, or Erlang's phases. Algorithm 1 has f(n) = √n, which explores
  enough to settle within the horizon. (c to f) What it costs to assume no law, when service is
  exponential after all. The constants of Little's law were chosen with system (c) in view.
settings: { runs: 1000 }
defaults: { servers: 5, waiting_room: 0, cost: 1.3, reward: 1 }
panels:
  - title: Light load, λ = 0.5
    plot: wrong-share
    defaults:
      arrival_rate: 0.5
      service_rate: &near [1.17, 1.43]
      service: &laws [deterministic, "erlang:2", exponential, "lognormal:3", "hyperexponential:3"]
    curves: &few
      - { label: Little's law, policy: littles-law, max_runs: 32 }
      - { label: "Algorithm 1, √n", policy: algorithm1, exploration: "polynomial:0.5", max_runs: 16 }
  - title: Heavy load, λ = 20
    plot: wrong-share
    defaults: { arrival_rate: 20, service_rate: *near, service: *laws }
    curves: *few
  - title: Exponential service, λ = 5
    plot: service-rate
    defaults: { arrival_rate: 5, service_rate: &rates [0.6, 0.9, 1.05, 1.5, 1.8, 2.05, 2.5] }
    curves: &many
      - { label: Little's law, policy: littles-law }
      - { label: Limit learner, policy: limit-learner }
  - title: Exponential service, λ = 0.5
    plot: service-rate
    defaults: { arrival_rate: 0.5, service_rate: *rates }
    curves: *many
  - title: Exponential service, k = 1, λ = 1
    plot: service-rate
    defaults: { servers: 1, arrival_rate: 1, service_rate: *rates }
    curves: *many
  - title: Exponential service, k = 50, λ = 100
    plot: service-rate
    defaults: { servers: 50, arrival_rate: 100, service_rate: *rates }
    curves: *many
