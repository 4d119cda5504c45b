# Ekheden (2008), The Pricing of Catastrophe Cover in Life Reinsurance.
# Money is in average sums insured. docs/life-cat-xl.md sets the results beside the paper's.
seed: 1

simulations:
  # Tables 1 and 2 are accident_mean and accident_sd; Table 3 is premium_per_million.
  tables_1_to_3: &strickler
    model: strickler
    lives: 10000
    contract: {min_lives: 3, retention: 5}
    premium: {principle: standard_deviation, loading: 0.5}
    scenarios:
      m1_s0: {contract: {min_lives: 1, retention: 0}}
      m1_s5: {contract: {min_lives: 1, retention: 5}}
      m1_s10: {contract: {min_lives: 1, retention: 10}}
      m1_s20: {contract: {min_lives: 1, retention: 20}}
      m2_s0: {contract: {min_lives: 2, retention: 0}}
      m2_s5: {contract: {min_lives: 2, retention: 5}}
      m2_s10: {contract: {min_lives: 2, retention: 10}}
      m2_s20: {contract: {min_lives: 2, retention: 20}}
      m3_s0: {contract: {min_lives: 3, retention: 0}}
      m3_s5: {contract: {min_lives: 3, retention: 5}}
      m3_s10: {contract: {min_lives: 3, retention: 10}}
      m3_s20: {contract: {min_lives: 3, retention: 20}}
      m4_s0: {contract: {min_lives: 4, retention: 0}}
      m4_s5: {contract: {min_lives: 4, retention: 5}}
      m4_s10: {contract: {min_lives: 4, retention: 10}}
      m4_s20: {contract: {min_lives: 4, retention: 20}}
      m5_s0: {contract: {min_lives: 5, retention: 0}}
      m5_s5: {contract: {min_lives: 5, retention: 5}}
      m5_s10: {contract: {min_lives: 5, retention: 10}}
      m5_s20: {contract: {min_lives: 5, retention: 20}}
      m6_s0: {contract: {min_lives: 6, retention: 0}}
      m6_s5: {contract: {min_lives: 6, retention: 5}}
      m6_s10: {contract: {min_lives: 6, retention: 10}}
      m6_s20: {contract: {min_lives: 6, retention: 20}}
  table_3_large: {<<: *strickler, lives: 100000}
  # The paper's L of 10, 20 and 50 is the top of the layer. Its unlimited row is the base.
  table_4: &limited
    model: strickler
    lives: 10000
    contract: {min_lives: 3, retention: 5}
    premium: {principle: standard_deviation, loading: 0.5}
    sweep: {contract.limit: [5, 15, 45]}
  table_4_large: {<<: *limited, lives: 100000}

  # Section 6.2: the base contract, then one setting at a time.
  sweden:
    model: life_cat_xl
    frequency: {model: poisson, rate: 4.13}
    deaths: {model: discrete_gpd, threshold: 4, scale: 1.37, shape: 0.66}
    insured: {model: beta_binomial, mean: 0.1, theta: 0.1}
    sums: {model: constant, value: 1}
    contract: {min_lives: 3, retention: 5, limit: 100}
    premium: {principle: standard_deviation, loading: 0.2}
    sweep:
      frequency.rate: [1, 2, 4, 8]
      deaths.scale: [0.5, 1, 2, 4]
      deaths.shape: [0.3, 0.5, 0.9, 1.2]
      insured.mean: [0.05, 0.15, 0.2, 0.4]
      insured.theta: [0.01, 1, 10, 100]
      contract.min_lives: [1, 5, 7, 10]
      contract.retention: [0, 3, 10, 20]
      contract.limit: [10, 50, 200, 1000]
    scenarios:
      exponential: {sums: {model: exponential, mean: 1}}
      capped: {sums: {model: exponential, mean: 1, cap: 5}}

  # Table 15 is each region's moved_scale, from Table 13's estimates and Table 8's rates for 1994-2004.
  # Five of those scales are negative, so every region is priced at the scale that the share of 3.2% gives.
  # The market share of 1% is an illustration.
  table_15:
    model: life_cat_xl
    insured: {model: beta_binomial, mean: 0.01, theta: 0.1}
    sums: {model: constant, value: 1}
    contract: {min_lives: 3, retention: 5, limit: 100}
    premium: {principle: standard_deviation, loading: 0.2}
    regions:
      sam:
        frequency: {model: poisson, rate: 14.8}
        deaths: {model: discrete_gpd, threshold: 20, scale: 15.5, shape: 0.83, lower_to: {threshold: 4, share: 0.032, scale_error: 1.7, shape_error: 0.10}}
      nam:
        frequency: {model: poisson, rate: 5.3}
        deaths: {model: discrete_gpd, threshold: 20, scale: 17.2, shape: 0.68, lower_to: {threshold: 4, share: 0.032, scale_error: 3.1, shape_error: 0.17}}
      car:
        frequency: {model: poisson, rate: 3.7}
        deaths: {model: discrete_gpd, threshold: 20, scale: 18.4, shape: 0.98, lower_to: {threshold: 4, share: 0.032, scale_error: 4.8, shape_error: 0.26}}
      cam:
        frequency: {model: poisson, rate: 4.9}
        deaths: {model: discrete_gpd, threshold: 20, scale: 13.2, shape: 0.98, lower_to: {threshold: 4, share: 0.032, scale_error: 2.6, shape_error: 0.20}}
      weu:
        frequency: {model: poisson, rate: 5.9}
        deaths: {model: discrete_gpd, threshold: 20, scale: 14.8, shape: 0.84, lower_to: {threshold: 4, share: 0.032, scale_error: 2.6, shape_error: 0.17}}
      eeu:
        frequency: {model: poisson, rate: 1.7}
        deaths: {model: discrete_gpd, threshold: 20, scale: 13.6, shape: 0.63, lower_to: {threshold: 4, share: 0.032, scale_error: 3.1, shape_error: 0.21}}
      sun:
        frequency: {model: poisson, rate: 10.1}
        deaths: {model: discrete_gpd, threshold: 20, scale: 20.2, shape: 0.79, lower_to: {threshold: 4, share: 0.032, scale_error: 3.3, shape_error: 0.15}}
      sas:
        frequency: {model: poisson, rate: 41.3}
        deaths: {model: discrete_gpd, threshold: 20, scale: 20.2, shape: 1.00, lower_to: {threshold: 4, share: 0.032, scale_error: 1.4, shape_error: 0.07}}
      sea:
        frequency: {model: poisson, rate: 16.6}
        deaths: {model: discrete_gpd, threshold: 20, scale: 19.8, shape: 1.15, lower_to: {threshold: 4, share: 0.032, scale_error: 2.4, shape_error: 0.12}}
      mie:
        frequency: {model: poisson, rate: 12.6}
        deaths: {model: discrete_gpd, threshold: 20, scale: 18.3, shape: 1.38, lower_to: {threshold: 4, share: 0.032, scale_error: 2.9, shape_error: 0.18}}
      fae:
        frequency: {model: poisson, rate: 3.0}
        deaths: {model: discrete_gpd, threshold: 20, scale: 17.9, shape: 1.12, lower_to: {threshold: 4, share: 0.032, scale_error: 3.9, shape_error: 0.22}}
      cas:
        frequency: {model: poisson, rate: 26.4}
        deaths: {model: discrete_gpd, threshold: 20, scale: 20.6, shape: 0.76, lower_to: {threshold: 4, share: 0.032, scale_error: 2.0, shape_error: 0.09}}
      oce:
        frequency: {model: poisson, rate: 0.8}
        deaths: {model: discrete_gpd, threshold: 20, scale: 17.1, shape: 1.13, lower_to: {threshold: 4, share: 0.032, scale_error: 8.0, shape_error: 0.49}}
      naf:
        frequency: {model: poisson, rate: 6.6}
        deaths: {model: discrete_gpd, threshold: 20, scale: 15.7, shape: 1.02, lower_to: {threshold: 4, share: 0.032, scale_error: 3.4, shape_error: 0.22}}
      maf:
        frequency: {model: poisson, rate: 22.3}
        deaths: {model: discrete_gpd, threshold: 20, scale: 25.6, shape: 0.66, lower_to: {threshold: 4, share: 0.032, scale_error: 2.7, shape_error: 0.10}}
      saf:
        frequency: {model: poisson, rate: 3.7}
        deaths: {model: discrete_gpd, threshold: 20, scale: 10.0, shape: 0.61, lower_to: {threshold: 4, share: 0.032, scale_error: 2.2, shape_error: 0.20}}
