format: 1
title: "Figure 2: regret at several service rates"
caption: >-
  Algorithm 1 with f(n) = exp(n^0.6), on five servers with no waiting room, λ = 5 and c/R = 1.3. The
  paper's text does not give its service rates, so these are our choice.
defaults:
  servers: 5
  waiting_room: 0
  arrival_rate: 5
  cost: 1.3
  reward: 1
  policy: algorithm1
  exploration: fixed-epsilon:0.4
panels:
  - curves:
      - { label: μ = 1.8, service_rate: 1.8 }
      - { label: μ = 2.05, service_rate: 2.05 }
      - { label: μ = 2.3, service_rate: 2.3 }
      - { label: μ = 2.55, service_rate: 2.55 }
  - curves:
      - { label: μ = 0.75, service_rate: 0.75 }
      - { label: μ = 0.9, service_rate: 0.9 }
      - { label: μ = 1.05, service_rate: 1.05 }
      - { label: μ = 1.2, service_rate: 1.2 }
