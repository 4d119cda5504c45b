# Income cover against a pandemic (Gründl et al. 2021). Amounts are in dollars.
simulations:
  income: # The paper's lognormal loss, for a benefit of $2,000 a month.
    model: pandemic_cover
    probability: 0.01
    severity: {model: lognormal, mu: 29.95, sigma: 1.59}
    market_share: 0.01
    rating: 2.97133
    markup: {intercept: -2.1198, shortfall: 0.1451, rating: 0.0385}
    scenarios:
      benefit_1500: {benefit: 0.75}
      benefit_1000: {benefit: 0.5}
      one_in_50: {probability: 0.02}
      one_in_20: {probability: 0.05}
      pooled: {pooling_years: 50}

  printed: # Tables 7 and 8, from the shortfalls that the paper prints.
    model: pandemic_cover
    probability: 0.01
    severity: {model: constant, value: 4.6e+12}
    market_share: 0.01
    rating: 2.97133
    markup: {intercept: -2.1198, shortfall: 0.1451, rating: 0.0385}
    scenarios:
      share_2: {market_share: 0.02}
      share_3: {market_share: 0.03}
      pooled_share_1: {severity.value: 2.31e+12}
      pooled_share_2: {severity.value: 2.31e+12, market_share: 0.02}
      pooled_share_3: {severity.value: 2.31e+12, market_share: 0.03}

  south_east: # Table 1: the shortfall of one region's natural catastrophes.
    model: pandemic_cover
    severity: {model: lognormal, mu: 21.586, sigma: 1.334}

  market_price: # Appendix A. The market and the buyer are synthetic: the paper gives no figures.
    model: pandemic_cover
    probability: 0.01
    severity: {model: constant, value: 4.6e+12}
    capm:
      risk_free: 0.02
      skewness_premium: 0.01
      market_mean: 0.08
      market_sd: 0.18
      market_third_moment: -0.003
      market_drop: 0.2
      market_value: 4.0e+13
    buyer: {risk_aversion: 0.0001, share: 5.0e-9, assets_sd: 10000, assets_drop: 5000, markup: 1.5}
    scenarios:
      state_aid: {buyer.assets_drop: -10000}
