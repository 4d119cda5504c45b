# Synthetic: every way in which work is spread over workers.
sources: {claims: {path: claims.csv}}
fits:
  count: {model: poisson, table: claims, date: year, years: 2001-2010}
simulations:
  book:
    model: portfolio
    method: monte_carlo
    years: 40000
    keep_years: true
    lines:
      fire: {frequency: {fit: count}, severity: {model: empirical, table: claims, values: loss, where: loss > 1}}
      wind: {frequency: {model: poisson, rate: 1}, severity: {model: constant, value: 7}}
    dependence: {copula: gumbel, theta: 1.5, lines: [fire, wind]}
    treaties:
      layer: {type: excess_of_loss, lines: [fire], retention: 5, limit: 10, reinstatements: [1], pro_rata: time, premium: 3}
      both: {type: excess_of_loss, lines: [fire, wind], retention: 2, limit: 2, premium: 3, inuring_priority: 2}
    scenarios:
      higher: {treaties.layer.retention: 8}
      shorter: {years: 20000}
    uncertainty: {draws: 40, years: 200}
  lives:
    model: life_cat_xl
    method: monte_carlo
    years: 20000
    frequency: {fit: count}
    deaths: {model: discrete_gpd, threshold: 4, scale: 1.37, shape: 0.66}
    insured: {model: beta_binomial, mean: 0.1, theta: 0.1}
    sums: {model: constant, value: 1}
    contract: {min_lives: 3, retention: 5, limit: 100}
    scenarios: {lower: {contract.retention: 3}}
  lockdown:
    model: business_interruption
    years: 20000
    lockdowns: {model: poisson, rate: 0.6}
    risks: 5
    claim_probability: 0.7
    severity: {model: lognormal, mean: 100, sd: 50}
    premium: {principle: standard_deviation, loading: 0.5}
    scenarios: {more: {risks: 8}}
