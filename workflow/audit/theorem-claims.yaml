# The paper's statements about the limit. `at` counts arrivals in powers of ten.
#
# A rate is tested as far out as the engine goes: the last three decades before 10^18 arrivals,
# against the first three after the figures end.
format: 1
claims:
  - id: theorem2
    source: Theorem 2
    claim: With no waiting room, Algorithm 1 comes to act as the best policy does, for any f.
    asymptotic: true
    tests:
      - measure: share
        curves:
          [fig1a/f(n) = n^2.5, fig1a/f(n) = exp(n^0.6), fig1a/f(n) = exp(n),
           fig1b/f(n) = n^2.5, fig1b/f(n) = exp(n^0.6), fig1b/f(n) = exp(n)]
        at: [[6, 12]]
        expect: a tenth or less

  - id: theorem3
    source: Theorem 3 and the Introduction
    claim: Above the threshold, regret is bounded for f = n^2.5 and for a fixed ε.
    asymptotic: true
    note: The nearer μ is to the threshold, the later regret levels off.
    revised: Figure 2a's nearest rate was added, since the others are far from the threshold.
    tests:
      - measure: growth
        curves: [fig1a/f(n) = n^2.5, fig1a/f(n) = exp(n^0.6), fig5a/fixed ε = 0.55, fig2a/μ = 1.8]
        at: &last [[15, 18]]
        expect: no more

  - id: theorem3-decaying
    source: Theorem 3, as applied before Corollary 1
    claim: Above the threshold, regret is bounded for a decaying ε too.
    asymptotic: true
    tests:
      - { measure: growth, curves: [fig4a/Algorithm 1, fig5a/decaying ε = 0.55], at: *last, expect: no more }

  - id: theorem4
    source: Theorem 4 and the Introduction
    claim: Below the threshold, a fixed ε gives regret of order at most (ln n)^(1/(1−ε)).
    asymptotic: true
    note: Terms of lower order fade slowly, so a simulated rate may still be rising toward its limit.
    tests:
      - { measure: pace, power: 5/3, curves: [fig1b/f(n) = exp(n^0.6)], at: &far [[6, 9, 15, 18]], expect: no more }
      - { measure: pace, power: 20/9, curves: [fig5b/fixed ε = 0.55], at: *far, expect: no more }

  - id: exponential-logarithmic
    source: Introduction
    claim: Below the threshold, f = exp(n) gives regret of order at most ln n.
    asymptotic: true
    picture: logarithm
    tests:
      - { measure: pace, curves: [fig1b/f(n) = exp(n)], at: *far, expect: no more }
      - { measure: explorations, curves: [fig1b/f(n) = exp(n)], at: &limit [[6, 300], [300, 1e18]] }

  - id: lower-bound
    source: Introduction, as a conjecture
    claim: Below the threshold, regret is of order at least ln n.
    asymptotic: true
    note: >-
      The conjecture is about every policy. Only the paper's own are examined, and a rate
      may still be falling toward its limit.
    tests:
      - measure: pace
        curves: [fig1b/f(n) = exp(n^0.6), fig1b/f(n) = exp(n), fig4b/Algorithm 1, fig4b/Thompson sampling]
        at: *far
        expect: no less

  - id: corollary1
    source: Corollary 1
    claim: Below the threshold, a decaying ε gives regret of order at most ln n.
    asymptotic: true
    picture: logarithm
    note: >-
      Every exploration is an admission, and their number by arrival n is asymptotically the b at
      which f(b) = n. For this f, b/ln n = exp(ε ln b/√(1 + ln(b + 1))), which has no bound, though
      it grows more slowly than any power of ln n. The proof bounds regret by a multiple of its d̃,
      which is at least b, and we find no step that shows d̃ = O(ln n). Its argument does give order
      (ln n)^(1+δ) for every δ > 0, which still improves on Theorem 4, and the two are
      hard to tell apart at any horizon that can be simulated.
    revised: &calculation_decides >-
      a failed calculation decides a claim about the limit. Weighed equally with the simulated
      rows, it gave "partly".
    tests:
      - { measure: pace, curves: &decaying [fig4b/Algorithm 1, fig5b/decaying ε = 0.55], at: *far, expect: no more }
      - { measure: explorations, curves: *decaying, at: *limit, expect: no more }

  - id: theorem5
    source: Theorem 5
    claim: With a waiting room, Algorithm 1 comes to act as the better of the two policies does.
    asymptotic: true
    left_open: λ, c/R and f
    note: The theorem's first sentence says any μ > 0. We read μ > μ*, as its second implies.
    tests:
      - measure: share
        curves: [fig7a/Algorithm 1, fig7b/Algorithm 1, fig8a/Algorithm 1, fig8b/Algorithm 1]
        at: [[6, 12]]
        expect: a tenth or less

  - id: theorem6
    source: Theorem 6, reading μ* for c/R
    claim: With a waiting room, regret is bounded above the threshold.
    asymptotic: true
    left_open: λ, c/R and f
    tests:
      - { measure: growth, curves: [fig7a/Algorithm 1, fig7b/Algorithm 1], at: *last, expect: no more }

  - id: theorem6-as-printed
    source: Theorem 6, as printed
    claim: With a waiting room, regret is bounded for every μ > c/R.
    asymptotic: true
    left_open: λ, c/R and f
    note: >-
      A waiting room lifts μ* above c/R. Between the two, admitting none is best, so every
      exploration is regret, and exploring never ends. The c/R looks like a slip for μ*.
    tests:
      - { measure: relative-load, curves: [room-between/μ = 1.4], expect: less }
      - { measure: growth, curves: [room-between/μ = 1.4], at: [[9, 12]], expect: no more }

  - id: theorem7
    source: Theorem 7
    claim: With a waiting room, a decaying ε gives regret of order at most ln n.
    asymptotic: true
    left_open: λ, c/R and ε
    note: The count of explorations does not depend on the queue, so this stands or falls with Corollary 1.
    revised: *calculation_decides
    tests:
      - { measure: pace, curves: [room-decaying/μ = 1.25, room-decaying/μ = 1.05], at: *far, expect: no more }
      - { measure: explorations, curves: [room-decaying/μ = 1.25], at: *limit, expect: no more }
