# yaml-language-server: $schema=../docs/experiment.schema.json
format: 1
title: My policy against the paper's
settings: { runs: 1000, horizon: 1e4, seed: 1 }
defaults: { servers: 3, waiting_room: 2, arrival_rate: 2, cost: 1, reward: 1 }
panels:
  - defaults: { service_rate: 1.6 }
    curves: &curves
      - { label: Algorithm 1, policy: algorithm1, exploration: "fixed-epsilon:0.4" }
      - { label: Explore then commit, policy: explore_then_commit.py, options: { trial: 50 } }
  - defaults: { service_rate: 0.8 }
    curves: *curves
