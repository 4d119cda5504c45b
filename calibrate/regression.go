package calibrate

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// regressor is a column, the name of its coefficient, and what errors call it.
type regressor struct {
	coefficient, label string
	values             []float64
}

// regress fits a Gaussian linear model. Its estimates are the intercept, one coefficient for each
// regressor, and sigma; its statistic is r_squared.
func regress(response, weights []float64, intercept string, regressors []regressor) (*Fit, error) {
	k := len(regressors)
	names, columns := []string{intercept}, [][]float64{response}
	for _, r := range regressors {
		names, columns = append(names, r.coefficient), append(columns, r.values)
	}
	if err := checkColumns(weights, columns...); err != nil {
		return nil, err
	}
	n := float64(len(response))
	if weights != nil {
		n = floats.Sum(weights)
	}
	if n < float64(k+2) {
		return nil, refusal{ErrTooFew, fmt.Sprintf("%s usable; the fit needs %d, so add data", only(n, "row is", "rows are"), k+2)}
	}

	// Centred columns of unit length make the normal equations a correlation matrix, whose
	// condition number measures collinearity alone.
	y, yMean, yLength := standardise(response, weights)
	if yLength == 0 {
		return nil, refusal{ErrNoMaximum, "the values to explain are all equal, so there is nothing to fit; check that column"}
	}
	design, means, lengths := mat.NewDense(k, len(y), nil), make([]float64, k), make([]float64, k)
	for i, r := range regressors {
		var column []float64
		if column, means[i], lengths[i] = standardise(r.values, weights); lengths[i] == 0 {
			return nil, refusal{ErrNoMaximum, fmt.Sprintf("%s is the same in every row, so %s cannot be told from %s; check that column", r.label, r.coefficient, intercept)}
		}
		design.SetRow(i, column)
	}
	slopes, inverse, err := leastSquares(design, y, regressors)
	if err != nil {
		return nil, err
	}
	values := []float64{yMean}
	for i := range k {
		values = append(values, slopes.AtVec(i)*yLength/lengths[i])
		values[0] -= values[i+1] * means[i]
	}
	unexplained := floats.Dot(y, y)
	if unexplained < 1e-24 {
		return nil, refusal{ErrNoMaximum, "the model fits every row exactly, so sigma is 0 and the likelihood is unbounded; filter out a series that is regressed on itself"}
	}

	sigma := yLength * math.Sqrt(unexplained/n)
	f := newFit(n, -n*(math.Log(sigma)+(1+math.Log(2*math.Pi))/2), append(names, "sigma"), append(values, sigma))
	for i := range names { // A coefficient has any sign, whatever its column is called.
		f.Estimates[i].Domain = Real
	}
	f.Statistics = []Statistic{{"r_squared", 1 - unexplained}}
	interceptVariance := sigma * sigma / n
	for i := range k {
		withIntercept := 0.0
		for j := range k {
			covariance := sigma / lengths[i] * sigma / lengths[j] * inverse.At(i, j)
			f.setCovariance(i+1, j+1, covariance)
			withIntercept -= covariance * means[j]
		}
		f.setCovariance(0, i+1, withIntercept)
		f.setCovariance(i+1, k+1, 0)
		interceptVariance -= withIntercept * means[i]
	}
	f.setCovariance(0, 0, interceptVariance)
	f.setCovariance(0, k+1, 0)
	f.setCovariance(k+1, k+1, sigma*sigma/(2*n))
	f.interval = func(i int) (float64, float64, error) {
		if i > k {
			return sigmaInterval(sigma, n)
		}
		// A coefficient t standard errors from its estimate lowers the profile by (n/2) ln(1 + t²/n).
		e := f.Estimates[i]
		half := e.StdError * math.Sqrt(n*math.Expm1(normal975*normal975/n))
		return e.Value - half, e.Value + half, nil
	}
	return f, nil
}

// leastSquares regresses y on the rows of design, which have unit length, and leaves the residuals
// in y. It returns the slopes and the inverse of the rows' Gram matrix.
func leastSquares(design *mat.Dense, y []float64, regressors []regressor) (*mat.VecDense, *mat.SymDense, error) {
	var gram, inverse mat.SymDense
	var factor mat.Cholesky
	gram.SymOuterK(1, design)
	if !factor.Factorize(&gram) || factor.Cond() > 1e10 || factor.InverseTo(&inverse) != nil {
		return nil, nil, refusal{ErrNoMaximum, collinear(&gram, regressors) + " are collinear, so their coefficients cannot be told apart; leave one out"}
	}
	// The second pass recovers the digits that the normal equations lose.
	slopes := mat.NewVecDense(len(regressors), nil)
	for range 2 {
		var moments, step mat.VecDense
		moments.MulVec(design, mat.NewVecDense(len(y), y))
		step.MulVec(&inverse, &moments)
		slopes.AddVec(slopes, &step)
		for i := range regressors {
			floats.AddScaled(y, -step.AtVec(i), design.RawRowView(i))
		}
	}
	return slopes, &inverse, nil
}

// collinear lists the regressors that take part in the combination of least variance.
func collinear(gram *mat.SymDense, regressors []regressor) string {
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !eigen.Factorize(gram, true) {
		return "the regressors"
	}
	eigen.VectorsTo(&vectors)
	var labels []string
	for i, r := range regressors {
		if math.Abs(vectors.At(i, 0)) > 1e-5 {
			labels = append(labels, r.label)
		}
	}
	return strings.Join(labels, " and ")
}

// sigmaInterval returns the interval of a Gaussian model's sigma. In x = ln(σ/sigma), the profile
// less its maximum is −n(x + (e^(−2x) − 1)/2).
func sigmaInterval(sigma, n float64) (lower, upper float64, err error) {
	l := &likelihood{axes: []axis{positiveAxis("sigma", sigma)}, eval: func(x, gradient []float64) float64 {
		gradient[0] = n * math.Expm1(-2*x[0])
		return -n * (x[0] + math.Expm1(-2*x[0])/2)
	}}
	return l.interval([]float64{0}, 0, 0, 1/math.Sqrt(2*n))
}

// standardise returns √weight · (value − mean)/length, with the length that makes it a unit vector.
// The length is 0 if the values differ by no more than rounding.
func standardise(values, weights []float64) (column []float64, mean, length float64) {
	mean = stat.Mean(values, weights)
	column = make([]float64, len(values))
	total := 0.0
	for i, v := range values {
		column[i] = math.Sqrt(weightAt(weights, i)) * (v - mean)
		total += weightAt(weights, i)
	}
	if length = floats.Norm(column, 2); length <= 1e-11*math.Abs(mean)*math.Sqrt(total) {
		return nil, mean, 0
	}
	floats.Scale(1/length, column)
	return column, mean, length
}
