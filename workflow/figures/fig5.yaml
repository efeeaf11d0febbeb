format: 1
title: "Figure 5: a fixed against a decaying exponent"
caption: >-
  Algorithm 1 with f(n) = exp(n^(1−ε)), where ε either stays at 0.55 or decays as
  0.55/√(1 + ln(n + 1)), on five servers with no waiting room, λ = 5 and c/R = 1.3.
defaults:
  servers: 5
  waiting_room: 0
  arrival_rate: 5
  cost: 1.3
  reward: 1
  policy: algorithm1
panels:
  - defaults: { service_rate: 2.2 }
    curves: &curves
      - { label: fixed ε = 0.55, exploration: "fixed-epsilon:0.55" }
      - { label: decaying ε = 0.55, exploration: "decaying-epsilon:0.55" }
  - defaults: { service_rate: 1.1 }
    curves: *curves
