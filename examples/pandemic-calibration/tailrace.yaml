# The calibration of Gründl et al. (2021) on public stand-ins for its proprietary data.
# The results are not the paper's. docs/pandemic-calibration.md says where each file is published.
#   tailrace run --var data=FOLDER
seed: 1
vars: {data: data}

sources:
  hurricanes:
    path: ${data}/catastrophes/us-hurricanes.csv
    columns: {year: integer, states: {from: AffectedStates, type: text}, millions: {from: NDAM2014, type: number}}
    derive:
      damage: millions * 1e6
      region: 'states startsWith "FL" ? "florida" : states matches "^(TX|LA|MS|AL)" ? "gulf" : "atlantic"'
  states:
    path: ${data}/pandemic/geoids-state.csv
    columns: {statefips: integer, state: {from: stateabbrev, type: text}, population: {from: state_pop2019, type: integer}}
    derive:
      country: '"US"'
      region: >-
        state == "FL" ? "florida" : state in ["TX", "LA", "MS", "AL"] ? "gulf" :
        state in ["GA", "SC", "NC", "VA", "MD", "DE", "NJ", "NY", "CT", "RI", "MA", "NH", "ME"] ? "atlantic" : "other"
  triangles:
    path: ${data}/schedule-p/*_pos.csv
    columns: # by position, since each line's headers have their own suffix
      line: {from: _file}
      insurer: {from: GRCODE, type: integer}
      year: {from: AccidentYear, type: integer}
      lag: {from: DevelopmentLag, type: integer}
      paid: {from: 7, type: number} # CumPaidLoss
      premium: {from: 11, type: number} # EarnedPremNet, as the losses are net
  treasury:
    path: ${data}/market/fred-dgs10.csv
    columns: {date: date, rate: {from: DGS10, type: number}}
  insurance_stocks:
    path: ${data}/market/ff-49-industries-monthly.csv
    table: 1
    missing: ["-99.99"]
    columns: {month: {from: 1, type: integer}, insurers: {from: Insur, type: number}}
  stock_market:
    path: ${data}/market/ff-factors-monthly.csv
    table: 1
    columns: {month: {from: 1, type: integer}, excess: {from: Mkt-RF, type: number}, rf: number}
  all_states:
    path: ${data}/pandemic/geoids-state.csv
    columns: {nation_population: {from: state_pop2019, type: integer}}
    derive: {country: '"US"'}
  claims:
    path: ${data}/pandemic/ui-claims-state-weekly.csv
    columns: {year: integer, month: integer, day: {from: day_endofweek, type: integer}, statefips: integer, claims: {from: initclaims_count_regular, type: number}}
    where: year == 2020 and month >= 2 and month <= 6
  infections:
    path: ${data}/pandemic/covid-state-daily.csv
    columns: {year: integer, month: integer, day: integer, statefips: integer, new_case_rate: number}
    derive: {cases: 7 * new_case_rate} # a seven-day mean per 100,000, so this is the week's total

transforms:
  # Regional shortfalls, weighted. The triangles have no regions, so population stands in for premium.
  storm_years: {op: group, table: hurricanes, by: [region, year], sum: [damage]}
  shortfalls:
    op: metrics
    simulation: regional_loss
    where: subject == "industry" and metric == "tvar" and level == 0.99
    derive: {region: 'scenario == "base" ? "florida" : scenario'}
  regions: {op: group, table: states, by: [country, region], sum: [population], where: region != "other"}
  weighted: {op: join, table: regions, with: shortfalls, by: [region], derive: {product: population * value}}
  coast: {op: group, table: weighted, by: [country], sum: [population, product], derive: {shortfall: product / population}}

  # Markups, and each insurer's part of the shortfall by its share of the line's premium.
  markups:
    op: markup
    table: triangles
    by: [line, insurer]
    year: year
    lag: lag
    paid: paid
    premium: premium
    lags: 10
    yields: {table: treasury, date: date, rate: rate, unit: percent}
    leave_out: [non_positive]
    derive: {country: '"US"'}
  exposed: {op: join, table: markups, with: coast, by: [country], derive: {market_premium: premium}}
  market: {op: group, table: exposed, by: [line, year], sum: [market_premium], mean: [shortfall]}
  panel:
    op: join
    table: markups
    with: market
    by: [line, year]
    derive: {ln_markup: log(markup), ln_shortfall: log(shortfall * premium / market_premium)}
  # The mean of the absorbed effects is the intercept of the price.
  levels: {op: predict, fit: regression_4, table: panel, as: explained, without_effects: true, derive: {level: markup / exp(explained)}}

  # Regression 5 adds the insurance industry's beta of each year.
  months: {op: join, table: insurance_stocks, with: stock_market, by: [month], derive: {year: floor(month / 100), market: excess + rf}}
  yearly_betas: {op: parameters, fit: betas}
  beta_panel: {op: join, table: panel, with: yearly_betas, by: [year], derive: {ln_beta: log(1 + beta)}}

  # The claims that infections explain in each state, scaled to the nation, at $2,000 for 12 months.
  weeks: {op: join, table: claims, with: infections, by: [year, month, day, statefips]}
  state_weeks: {op: join, table: weeks, with: states, by: [statefips], derive: {claim_rate: 1e5 * claims / population}}
  caused: {op: predict, fit: unemployment, table: state_weeks, as: caused_rate, without_effects: true}
  nation: {op: group, table: all_states, by: [country], sum: [nation_population]}
  scaled: {op: join, table: caused, with: nation, by: [country], derive: {loss: 24000 * caused_rate / 1e5 * nation_population}}
  pandemic_losses: {op: group, table: scaled, by: [state], sum: [loss]}

fits:
  storm_size: {model: lognormal, table: storm_years, value: damage, by: [region]}
  regression_4: {model: fixed_effects, table: panel, response: ln_markup, regressors: [ln_shortfall], effects: [insurer, year], cluster: insurer}
  markup_level: {model: lognormal, table: levels, value: level}
  betas: {model: capm, table: months, where: year >= 1988 and year <= 1997, asset: insurers, market: market, risk_free: rf, by: [year]}
  # Year effects would absorb a beta that all insurers share.
  regression_5: {model: fixed_effects, table: beta_panel, response: ln_markup, regressors: [ln_shortfall, ln_beta], effects: [insurer], cluster: year}
  unemployment: {model: fixed_effects, table: state_weeks, response: claim_rate, regressors: [cases], effects: [state], cluster: state}
  pandemic_size: {model: lognormal, table: pandemic_losses, value: loss}

simulations:
  regional_loss: # in a year with a landfall
    model: pandemic_cover
    probability: 1
    severity: {fit: storm_size, group: florida}
    scenarios:
      gulf: {severity: {fit: storm_size, group: gulf}}
      atlantic: {severity: {fit: storm_size, group: atlantic}}
  cover:
    model: pandemic_cover
    probability: 0.01
    severity: {fit: pandemic_size}
    market_share: 0.01
    rating: 1 # the files hold no ratings
    markup: {intercept: {fit: markup_level, parameter: mu}, shortfall: {fit: regression_4, parameter: ln_shortfall}, rating: 0}
    scenarios:
      pooled: {pooling_years: 50}
      frequent: {probability: 0.05}
