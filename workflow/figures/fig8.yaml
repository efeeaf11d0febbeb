format: 1
title: "Figure 8: a waiting room and slow service"
caption: >-
  Algorithm 1 on five servers with five waiting places, at two loads above ρ*, where admitting
  no job is best. The paper does not give λ, c/R or f here; we keep 5, 1.3 and exp(n^0.6).
defaults:
  servers: 5
  waiting_room: 5
  arrival_rate: 5
  cost: 1.3
  reward: 1
  policy: algorithm1
  exploration: fixed-epsilon:0.4
panels:
  - curves:
      - { label: Algorithm 1, service_rate: 1.25 }
  - curves:
      - { label: Algorithm 1, service_rate: 1.05 }
