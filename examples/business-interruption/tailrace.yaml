# Lagasio et al. (2022): business interruption cover for lockdowns. Money is in euros.
# docs/business-interruption.md sets the results beside the paper's.
seed: 1

simulations:
  lockdown:
    model: business_interruption
    lockdowns: {model: poisson, rate: 0.6}
    risks: 4456
    claim_probability: 0.7
    severity: {model: lognormal, mean: 21239.754, sd: 36970.4}
    surge: {factor: 1.3, from: 2993, to: 3257}
    premium: {principle: standard_deviation, loading: 0.664, per_risk: 200}
    standard_formula_sigma: 0.17
    cat_xl: &cat_xl
      retention: {rule: mean}
      premium: {principle: standard_deviation, loading: 0.665, per_risk: 200}
    scenarios:
      rate_0_3: {lockdowns: {model: poisson, rate: 0.3}}
      rate_0_5: {lockdowns: {model: poisson, rate: 0.5}}
      rate_0_7: {lockdowns: {model: poisson, rate: 0.7}}
      # The surge range spans as many standard deviations of the number of claims as above.
      risks_40000: {risks: 40000, surge: {factor: 1.3, from: 27622, to: 28413}}
      # The paper's net figures take its 95% quantile as the width of the layer.
      wide_layer: {cat_xl: {<<: *cat_xl, top: 157547975}}

  # Synthetic firms of three sizes. A table works too: {table: firms, loss_of_profit: profit}.
  mixed_firms:
    model: business_interruption
    lockdowns: {model: poisson, rate: 0.6}
    firms: {loss_of_profit: [8000, 45000, 250000], count: [3600, 750, 106]}
    claim_probability: 0.7
    severity: {model: lognormal, mean: 1, cv: 0.5}
    premium: {principle: standard_deviation, loading: 0.664, per_risk: 200}
