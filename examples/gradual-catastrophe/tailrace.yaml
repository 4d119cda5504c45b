# Tamturk, Cortis and Farrell (2020), on gradual catastrophes.
# The paper has no numerical example, so these settings are made up. docs/surplus.md has the results.
simulations:
  ordinary: &book
    model: surplus
    capital: 10
    premium: 5
    periods: 24
    frequency: {model: poisson, rate: 2}
    severity: {model: discrete, values: [1, 2, 3, 5], probabilities: [0.4, 0.3, 0.2, 0.1]}
    scenarios:
      matrix: {propagator: matrix}
      sudden: {catastrophe: {period: 5, severity: {model: constant, value: 10}, lost_share: 0.1}}
      random_timing:
        outbreak:
          timing: {start: [2, 4, 4], end: [8, 10, 16], probability: [0.25, 0.5, 0.25]}
          spread: 0.05
          worsening: 0.1
          fatality: 0.3
          lapse: 0.04
          uptake: 0.02

  gradual:
    <<: *book
    outbreak: {start: 4, end: 10, apply: end, spread: 0.05, worsening: 0.1, fatality: 0.3, lapse: 0.04, uptake: 0.02}
    scenarios:
      during: {outbreak.apply: during}
      scaled: {outbreak.apply: scaled}
      smaller_claims: {outbreak.claim_drop: 0.2}
      wave: {outbreak.spread: [0.1, 0.3, 0.5, 0.5, 0.3, 0.1], outbreak.worsening: 0.3}

  continuous:
    <<: *book
    severity: {model: exponential, mean: 2.1}
    unit: 0.01
    scenarios:
      coarse: {unit: 0.1}
