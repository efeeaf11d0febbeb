format: 1
title: "Figure 3: Algorithm 1 against Algorithm 2"
caption: >-
  Algorithm 1 revises its rule only when the system is empty, and Algorithm 2 at every arrival. Both
  use f(n) = exp(n^0.6), on five servers with no waiting room, λ = 5 and c/R = 1.3. The service
  rates are our choice, taken from Figure 1.
defaults:
  servers: 5
  waiting_room: 0
  arrival_rate: 5
  cost: 1.3
  reward: 1
  exploration: fixed-epsilon:0.4
panels:
  - defaults: { service_rate: 2.05 }
    curves: &curves
      - { label: Algorithm 1, policy: algorithm1 }
      - { label: Algorithm 2, policy: algorithm2 }
  - defaults: { service_rate: 1.05 }
    curves: *curves
