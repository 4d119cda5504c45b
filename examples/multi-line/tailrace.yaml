# Selva (2021), chapter 7: a three-line insurer with 116,000 claims a year, six programmes under three
# dependence structures. Money is in euros. docs/multi-line.md sets the results beside the thesis's.
seed: 1

vars:
  credit_quality: 6 # the worst step; 0 is the best

simulations:
  insurer:
    model: portfolio
    years: 600000
    inflation: 0.03
    growth: 0.019
    interest: 0.01
    capital: 172438902
    lines: &lines
      mtpl:
        segment: motor_liability
        frequency: {model: negative_binomial, mean: 80000, mixing_sd: 0.0593}
        severity: {model: lognormal, mean: 4500, cv: 5}
        loading: -0.0136
        expenses: {acquisition: {rate: 0.158, sd: 0.003}, management: {rate: 0.055, sd: 0.0013}}
      gtpl:
        segment: general_liability
        frequency: {model: negative_binomial, mean: 8225, mixing_sd: 0.0796}
        severity: {model: lognormal, mean: 10000, cv: 10}
        loading: 0.1069
        expenses: {acquisition: {rate: 0.273, sd: 0.004}, management: {rate: 0.052, sd: 0.0016}}
      mod:
        segment: other_motor
        frequency: {model: negative_binomial, mean: 25900, mixing_sd: 0.0474}
        severity: {model: lognormal, mean: 2500, cv: 2}
        loading: 0.1063
        expenses: {acquisition: {rate: 0.258, sd: 0.007}, management: {rate: 0.051, sd: 0.0014}}
    scenarios: # a list runs every combination, named like gumbel/quota
      - independent: {}
        gaussian:
          dependence: {copula: gaussian, lines: [mtpl, gtpl, mod], correlation: [[1, 0.5, 0.5], [0.5, 1, 0.25], [0.5, 0.25, 1]]}
        gumbel:
          dependence: &gumbel {copula: gumbel, theta: 1.609451, lines: [mtpl, {copula: gumbel, theta: 1.191698, lines: [gtpl, mod]}]}
      - gross: {}
        quota:
          treaties:
            mtpl_qs: {type: quota_share, <<: &reinsurer {reinsurer: re, credit_quality: "${credit_quality}"}, lines: [mtpl], share: 0.1, commission: 0.213}
            gtpl_qs: {type: quota_share, <<: *reinsurer, lines: [gtpl], share: 0.1, commission: 0.325}
            mod_qs: {type: quota_share, <<: *reinsurer, lines: [mod], share: 0.1, commission: 0.309}
        sliding:
          treaties:
            mtpl_qs:
              type: quota_share
              <<: *reinsurer
              lines: [mtpl]
              share: 0.1
              commission: {loss_ratios: [0.7229, 0.7729, 0.8229, 0.8729], rates: [0.2556, 0.2343, 0.213, 0.1917, 0.1704]}
            gtpl_qs:
              type: quota_share
              <<: *reinsurer
              lines: [gtpl]
              share: 0.1
              commission: {loss_ratios: [0.5348, 0.5848, 0.6348, 0.6848], rates: [0.39, 0.3575, 0.325, 0.2925, 0.26]}
            mod_qs:
              type: quota_share
              <<: *reinsurer
              lines: [mod]
              share: 0.1
              commission: {loss_ratios: [0.5496, 0.5996, 0.6496, 0.6996], rates: [0.3708, 0.3399, 0.309, 0.2781, 0.2472]}
        unlimited:
          treaties:
            mtpl_xl: {type: excess_of_loss, <<: *reinsurer, lines: [mtpl], retention: 491310, premium: {amount: 7811604}}
            gtpl_xl: {type: excess_of_loss, <<: *reinsurer, lines: [gtpl], retention: 2173300, premium: {amount: 3922815}}
            mod_xl: {type: excess_of_loss, <<: *reinsurer, lines: [mod], retention: 110725, premium: {amount: 227323}}
        limited:
          treaties:
            mtpl_xl: {type: excess_of_loss, <<: *reinsurer, lines: [mtpl], retention: 491310, limit: 982620, premium: {amount: 6167258}}
            gtpl_xl: {type: excess_of_loss, <<: *reinsurer, lines: [gtpl], retention: 2173300, limit: 4346600, premium: {amount: 2648300}}
            mod_xl: {type: excess_of_loss, <<: *reinsurer, lines: [mod], retention: 110725, limit: 221450, premium: {amount: 213807}}
        umbrella:
          treaties:
            umbrella:
              type: stop_loss
              <<: *reinsurer
              lines: [mtpl, gtpl, mod]
              retention: {loss_ratio: 0.8053}
              premium: {principle: cost_of_capital, rate: 0.06}

  # Section 7.4: the umbrella's priority, here under the Gumbel copula and a floor of 250%.
  priority:
    model: portfolio
    years: 600000
    inflation: 0.03
    growth: 0.019
    interest: 0.01
    capital: 172438902
    lines: *lines
    dependence: *gumbel
    treaties:
      umbrella:
        type: stop_loss
        lines: [mtpl, gtpl, mod]
        retention: {loss_ratio: 0.8053}
        premium: {principle: cost_of_capital, rate: 0.06}
    optimise:
      min_solvency_ratio: 2.5
      terms:
        treaties.umbrella.retention.loss_ratio: {from: 0.8, to: 0.87, steps: 8}
