format: 1
title: "Extension (not in the paper): regret against the looks spent between arrivals"
caption: >-
  Algorithm 1 with f(n) = exp(n^0.6), on two servers with no waiting room and c/R = 1.5. The top row
  is the system of Figure 6, and in the bottom row arrivals are rare. The number at a point is d, the
  wait between looks, or its mean. A look is taken only while some job may still be there.
settings: { runs: 1000, horizon: 1e4 }
defaults:
  { servers: 2, waiting_room: 0, arrival_rate: 2, cost: 1.5, reward: 1,
    policy: algorithm1, exploration: "fixed-epsilon:0.4" }
panels:
  - title: μ = 2.6 > μ*, λ = 2
    plot: looks
    defaults: { service_rate: 2.6 }
    curves: &curves
      - { label: Fixed wait, sampling: fixed, sample_every: &waits [1, 0.5, 0.2, 0.05] }
      - { label: Poisson, sampling: poisson, sample_every: *waits }
      - { label: Adaptive, sampling: adaptive, sample_every: *waits }
      - { label: Arrivals only }
      - { label: Every departure, sampling: departures }
  - title: μ = 0.6 < μ*, λ = 2
    plot: looks
    defaults: { service_rate: 0.6 }
    curves: *curves
  - title: μ = 2.6 > μ*, λ = 0.3
    plot: looks
    defaults: { service_rate: 2.6, arrival_rate: 0.3 }
    curves: *curves
  - title: μ = 0.6 < μ*, λ = 0.3
    plot: looks
    defaults: { service_rate: 0.6, arrival_rate: 0.3 }
    curves: *curves
