# Fits a GPD to each group of a file of float64 values with evd, with standard errors.
# usage: Rscript gpd_evd.R FILE GROUPS SIZE
# Prints the seconds that the fits took, then the mean shape and its mean standard error.
arguments <- commandArgs(trailingOnly = TRUE)
groups <- as.integer(arguments[2])
size <- as.integer(arguments[3])
samples <- matrix(readBin(arguments[1], "double", groups * size), nrow = size)
library(evd)
seconds <- system.time(fits <- apply(samples, 2, function(values) {
  fit <- fpot(values, threshold = 0)
  c(fit$estimate[["shape"]], fit$std.err[["shape"]])
}))[["elapsed"]]
cat(seconds, rowMeans(fits), "\n")
