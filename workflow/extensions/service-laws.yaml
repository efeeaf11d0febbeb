format: 1
title: "Extension (not in the paper): where Algorithm 1 goes wrong if service is not exponential"
caption: >-
  Five servers with no waiting room and c/R = 1.3. Between each calculated line and μ*, the score
  drifts the wrong way: below μ* the policy ends up admitting at a loss, and above μ* blocking jobs
  that pay. Dots are simulated, and show the share of wrong decisions in the last nine tenths of a
  run. The range is the same for every f. The dots use f(n) = √n, which explores enough to settle
  within the horizon; with exp(n^0.6), many runs just above the range would still be blocking.
settings: { runs: 64, horizon: 1e5 }
defaults:
  { servers: 5, waiting_room: 0, cost: 1.3, reward: 1,
    policy: algorithm1, exploration: "polynomial:0.5" }
panels:
  - title: The paper's arrival rate, λ = 5
    plot: wrong-range
    defaults: { arrival_rate: 5, service_rate: [1.22, 1.25, 1.28, 1.31, 1.35, 1.4] }
    curves: &curves
      - label: Deterministic, Erlang
        service: [deterministic, "erlang:9", "erlang:2", exponential]
      - label: Lognormal
        service: ["lognormal:0.5", "lognormal:1.5", "lognormal:2.75"]
      - label: Hyperexponential
        service: ["hyperexponential:1.2", "hyperexponential:2", "hyperexponential:3"]
  - title: Sparse arrivals, λ = 0.5
    plot: wrong-range
    defaults: { arrival_rate: 0.5, service_rate: [1, 1.12, 1.24, 1.4, 1.6, 1.8, 2.2] }
    curves: *curves
