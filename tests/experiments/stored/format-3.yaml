format: 1
math: true
settings: { runs: 4, horizon: 5, band: sem }
defaults: { regret: reward }
panels:
  - xlabel: $n$
    ylabel: lost profit
    curves:
      - { label: forgetting, scenario: format-3.py, options: { forget_after: 4 } }
      - { label: steady, service_rate: 2 }
