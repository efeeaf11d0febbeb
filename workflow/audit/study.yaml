# What the audit simulates, and what the claims' words mean. docs/audit.md describes each key.
format: 1

# True means take this many times the figures' runs. Below the threshold the tail is light.
runs_above: 30
runs_below: 4
reach: 1e12 # arrivals, unless a test asks for more

# The range that a ratio must lie in.
words:
  less: [0, 1]
  more: [1, inf]
  the same: [0.909, 1.1]
  no more: [0, 1.1]
  no less: [0.909, inf]
  clearly less: [0, 0.909]
  clearly more: [1.1, inf]
  similar: [0.8, 1.25]
  substantially more: [1.25, inf]
  at most double: [0, 2]
  a tenth or less: [0, 0.1]

# Curves beyond the figures' own. Each point is named like "sweep/μ = 0.3".
variants:
  sweep:
    like: fig1a/f(n) = exp(n^0.6)
    service_rates: [0.3, 0.5, 0.75, 0.9, 1.05, 1.2, 1.25, 1.4, 1.6, 1.8, 2.05, 2.3, 2.55, 3, 4]
  room-decaying:
    like: fig8a/Algorithm 1
    exploration: decaying-epsilon:0.55
    service_rates: [1.05, 1.25]
  room-fixed:
    like: fig7a/Algorithm 1
    exploration: fixed-epsilon:0.55
    service_rates: [2, 2.2]
  room-between:
    like: fig8a/Algorithm 1
    service_rates: [1.4]
  look-every-1: { like: fig6a/d = ∞, sample_every: 1, service_rates: [2.6] }
  look-every-2: { like: fig6a/d = ∞, sample_every: 2, service_rates: [2.6] }

# The companion pictures that are not a figure's.
against_rate: sweep
against_calculation: [fig1b/f(n) = exp(n), fig4b/Algorithm 1, fig5b/decaying ε = 0.55]
