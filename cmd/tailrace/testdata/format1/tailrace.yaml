# Synthetic data. stored/ is a lake of format 1 that every version must open: never regenerate it.
vars: {limit: 10}
retention: {keep: 30}
sources:
  losses: {path: losses.csv, dated_by: date}
transforms:
  moves: {op: returns, table: losses, date: date, price: loss, period: month, as: move}
fits:
  rate: {model: poisson, table: losses, date: date, years: 2020-2023}
simulations:
  book:
    model: portfolio
    method: monte_carlo
    years: 1000
    lines:
      fire: {frequency: {fit: rate}, severity: {model: lognormal, mu: 1, sigma: 1}}
    treaties:
      layer: {type: excess_of_loss, lines: [fire], retention: 2, limit: "${limit}"}
    scenarios:
      wider: {treaties.layer.retention: 1}
