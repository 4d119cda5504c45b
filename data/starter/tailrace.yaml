# The tailrace starter: catastrophe, loss and market files in; fits, prices and curves out.
#
#   tailrace run             run what is stale and publish lake/latest
#   tailrace show metrics    or parameters, diagnostics, curves, or any table named below
#
# The Swedish accidents are the figures printed in Ekheden (2008). Every file named synthetic-* is
# seeded random data that describes no real insurer.

seed: 1 # the same seed gives the same numbers, on any number of cores

vars:
  retention: 10 # try: tailrace run --var retention=20

# Sources are files or globs, relative to this file. Their layout and types are detected.
sources:
  accidents:
    path: data/swedish-accidents.csv
  group_accidents:
    path: data/synthetic-group-accidents.csv
  fires:
    path: data/synthetic-fires.csv # point this at your own claims
    dated_by: date # try: tailrace run --as-of 2020-06-30
    columns: # optional: keep, rename and type columns
      date: {from: Date, type: date}
      loss: {from: Loss, type: number}
  insurers:
    path: data/prices/*.csv
    columns:
      insurer: {from: _file, type: text}
      date: {from: Date, type: date}
      price: {from: Adj Close, type: number}
  market:
    path: data/synthetic-market.csv

transforms:
  insurer_weeks: {op: returns, table: insurers, date: date, price: price, period: week, by: [insurer], as: insurer_return}
  market_weeks: {op: returns, table: market, date: date, price: adj_close, period: week, as: market_return}
  weeks: {op: join, table: insurer_weeks, with: market_weeks, by: [date]}

# Fits are by maximum likelihood, with standard errors and 95% intervals.
fits:
  death_toll: {model: discrete_gpd, table: accidents, value: deaths, weight: accidents, threshold: 4}
  insured_share: {model: beta_binomial, table: group_accidents, successes: insured, trials: deaths}
  fire_size: {model: gpd, table: fires, value: loss, threshold: 3}
  fire_rate: {model: poisson, of: fire_size, date: date, years: 2010-2024} # counts the losses above 3
  betas: {model: capm, table: weeks, asset: insurer_return, market: market_return, by: [insurer]}

# A law is either written out or taken from a fit.
simulations:
  life_cover: # 100 xs 5 average sums insured, when at least 3 insured die in one accident
    model: life_cat_xl
    frequency: {model: poisson, rate: 4.13}
    deaths: {fit: death_toll}
    insured: {fit: insured_share}
    sums: {model: constant, value: 1}
    contract: {min_lives: 3, retention: 5, limit: 100}
    premium: {principle: standard_deviation, loading: 0.2}
    uncertainty: {draws: 100} # 95% intervals, from the uncertainty of the fits
  fire_book: # the fires above 3 million, with a layer of 40 million above the retention
    model: portfolio
    lines:
      fire: {frequency: {fit: fire_rate}, severity: {fit: fire_size}}
    treaties:
      layer:
        type: excess_of_loss
        lines: [fire]
        retention: ${retention}
        limit: 40
        premium: {principle: expected_value, loading: 0.3}
    scenarios: # each replaces some settings, and is priced beside the base
      wider: {treaties.layer.limit: 90}
      inflated: {inflation: 0.1}

# Checks run before publishing. A failed one keeps lake/latest as it was, unless it only warns.
checks:
  fires_whole: {type: rows, table: fires, min: 1, max_move: 0.5} # stops a truncated file; for a real jump: --accept fires_whole
  finite_mean: {type: parameter, fit: fire_size, parameter: shape, max: 1, severity: warn} # past 1, the mean loss is infinite
