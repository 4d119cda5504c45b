# Prices 100 xs 100 on Pareto claims (Sundt 1991), under an aggregate retention and limit, with actuar.
# usage: Rscript layer_actuar.R recursive|simulation RATE RETENTION LIMIT EXACT|YEARS
# The recursion takes the coarsest lattice that comes within 1e-5 of EXACT.
# Prints the seconds that one price took, then the price.
arguments <- commandArgs(trailingOnly = TRUE)
numbers <- as.numeric(arguments[-1])
rate <- numbers[1]
retention <- numbers[2]
limit <- numbers[3]
suppressMessages(library(actuar))
price <- function(law) {
  x <- knots(law)
  limit - sum(diff(c(0, law(x))) * (limit - pmin(pmax(x - retention, 0), limit)))
}
recursive <- function(points) {
  step <- 100 / points
  above <- diff(levpareto(0:points * step, 1.2, 100)) / step
  price(suppressWarnings(aggregateDist("recursive", model.freq = "poisson", model.sev = -diff(c(1, above, 0)),
    lambda = rate, x.scale = step, tol = 1e-12, maxit = ceiling((retention + limit) / step))))
}
rpaid <- function(n) pmin(rpareto(n, 1.2, 100), 100)
if (arguments[1] == "recursive") {
  points <- 2
  while (abs(recursive(points) / numbers[4] - 1) > 1e-5) points <- 2 * points
  seconds <- system.time(for (i in 1:200) value <- recursive(points))[["elapsed"]] / 200
} else {
  set.seed(1)
  seconds <- system.time(value <- price(aggregateDist("simulation", nb.simul = numbers[4],
    model.freq = as.expression(list(y = bquote(rpois(.(rate))))), model.sev = expression(y = rpaid()))))[["elapsed"]]
}
cat(seconds, format(value, digits = 12), "\n")
