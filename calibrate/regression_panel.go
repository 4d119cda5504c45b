package calibrate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Panel is a response and what explains it, row by row.
type Panel struct {
	Response   []float64
	Regressors []Column
	// Effects holds each row's label under each effect. Only the equality of labels matters.
	Effects [][]int
	// Cluster, unless nil, labels the sets of rows whose errors may be correlated.
	Cluster []int
	// Weights says how often each row was observed. Nil means once each.
	Weights []float64
}

// FixedEffects fits one coefficient for each regressor by least squares, with the effects absorbed.
// Without effects, an intercept comes first. Standard errors are classical, on the residual degrees
// of freedom, or clustered (Liang and Zeger 1986); the intervals are Student's.
func FixedEffects(p Panel) (*Fit, error) {
	rows, err := p.weighted()
	if err != nil {
		return nil, err
	}
	weights, n, k := pickRows(p.Weights, rows), float64(len(rows)), len(p.Regressors)
	if weights != nil {
		n = floats.Sum(weights)
	}
	var effects []partition
	for _, labels := range p.Effects {
		effects = append(effects, newPartition(labels, rows))
	}
	absorbed, err := effectsRank(effects)
	if err != nil {
		return nil, err
	}
	freedom := n - float64(k+absorbed)
	if freedom < 1 || len(rows) <= k+absorbed {
		return nil, refusal{ErrTooFew, fmt.Sprintf("%s usable; the coefficients and effects need %d, so add data or leave an effect out", only(min(n, float64(len(rows))), "row is", "rows are"), k+absorbed+1)}
	}

	y, err := demeaned("the response", pickRows(p.Response, rows), weights, effects)
	if err != nil {
		return nil, err
	}
	design, xs, regressors := mat.NewDense(k, len(rows), nil), make([]variation, k), make([]regressor, k)
	for i, r := range p.Regressors {
		regressors[i].label = "regressor " + r.Name
		if xs[i], err = demeaned(regressors[i].label, pickRows(r.Values, rows), weights, effects); err != nil {
			return nil, err
		}
		design.SetRow(i, xs[i].unit)
	}
	residuals := y.unit
	slopes, inverse, err := leastSquares(design, residuals, regressors)
	if err != nil {
		return nil, err
	}
	unexplained := floats.Dot(residuals, residuals)
	if unexplained*y.share*y.share < 1e-22 {
		return nil, refusal{ErrNoMaximum, "the model fits every row exactly, so there is no error to estimate; check that no regressor repeats the response"}
	}

	// Each estimate is the sum over rows of its influence times √weight · response.
	var names []string
	var values []float64
	first := 0
	if len(effects) == 0 {
		first, names, values = 1, []string{"intercept"}, []float64{y.mean}
	}
	influence := mat.NewDense(first+k, len(rows), nil)
	mat.NewDense(k, len(rows), influence.RawMatrix().Data[first*len(rows):]).Mul(inverse, design)
	for i, x := range xs {
		floats.Scale(1/x.length, influence.RawRowView(first+i))
		names, values = append(names, p.Regressors[i].Name), append(values, slopes.AtVec(i)*y.length/x.length)
	}
	if first == 1 {
		for row := range rows {
			influence.Set(0, row, math.Sqrt(weightAt(weights, row))/n)
		}
		for i, x := range xs {
			values[0] -= values[1+i] * x.mean
			floats.AddScaled(influence.RawRowView(0), -x.mean, influence.RawRowView(1+i))
		}
	}
	sigma := y.length * math.Sqrt(unexplained/freedom)
	f := newFit(n, -n*(math.Log(y.length*math.Sqrt(unexplained/n))+(1+math.Log(2*math.Pi))/2), names, values)
	f.unreported = absorbed - first + 1 // The effects and the error's variance.
	f.Statistics = []Statistic{
		{"r_squared", 1 - unexplained*y.share*y.share}, {"r_squared_within", 1 - unexplained},
		{"residual_sd", sigma}, {"residual_df", freedom},
	}
	var covariance mat.SymDense
	if p.Cluster == nil {
		covariance.SymOuterK(sigma*sigma, influence)
	} else {
		cluster := newPartition(p.Cluster, rows)
		floats.Scale(y.length, residuals)
		if err := clusterCovariance(&covariance, f, influence, residuals, cluster, effects, k); err != nil {
			return nil, err
		}
		freedom = float64(cluster.levels - 1)
	}
	for i := range names {
		f.Estimates[i].Domain = Real
		for j := range i + 1 {
			f.setCovariance(i, j, covariance.At(i, j))
		}
	}
	f.interval = func(i int) (float64, float64, error) {
		e := f.Estimates[i]
		half := student975(freedom) * e.StdError
		return e.Value - half, e.Value + half, nil
	}
	return f, nil
}

// clusterCovariance stores the sandwich estimate, scaled by G/(G − 1) · (n − 1)/(n − K) for G
// clusters. K counts the k slopes and the effects that are not nested in the clusters (Cameron and
// Miller 2015).
func clusterCovariance(covariance *mat.SymDense, f *Fit, influence *mat.Dense, residuals []float64, cluster partition, effects []partition, k int) error {
	const enough = 30
	g := float64(cluster.levels)
	if g < 3 {
		return refusal{ErrTooFew, fmt.Sprintf("clustered errors need 3 clusters and the rows form %d; cluster by another column, or not at all", cluster.levels)}
	}
	if g < enough {
		f.Warnings = append(f.Warnings, fmt.Sprintf("there are only %d clusters; with fewer than %d, clustered standard errors tend to be too small", cluster.levels, enough))
	}
	crossing, err := effectsRank(slices.DeleteFunc(slices.Clone(effects), func(p partition) bool { return p.within(cluster) }))
	if err != nil {
		return err
	}
	scores := mat.NewDense(len(f.Estimates), cluster.levels, nil)
	for j, e := range f.Estimates {
		score, row, apart := scores.RawRowView(j), influence.RawRowView(j), 0.0
		for i, level := range cluster.level {
			score[level] += row[i] * residuals[i]
			apart += math.Abs(row[i] * residuals[i])
		}
		if floats.Norm(score, 1) <= 1e-9*apart {
			return fmt.Errorf("the clustered standard error of %s is 0, because too few clusters vary in it; cluster by another column, or not at all", e.Name)
		}
	}
	covariance.SymOuterK(g/(g-1)*(f.N-1)/(f.N-float64(k+crossing)), scores)
	f.Statistics = append(f.Statistics, Statistic{"clusters", g})
	return nil
}

// weighted checks the panel and returns the rows that have weight.
func (p Panel) weighted() ([]int, error) {
	if len(p.Regressors) == 0 {
		return nil, errors.New("there is no regressor; give at least one")
	}
	columns := [][]float64{p.Response}
	for _, r := range p.Regressors {
		columns = append(columns, r.Values)
	}
	if err := checkColumns(p.Weights, columns...); err != nil {
		return nil, err
	}
	uneven := func(labels []int) bool { return len(labels) != len(p.Response) }
	if slices.ContainsFunc(p.Effects, uneven) || p.Cluster != nil && uneven(p.Cluster) {
		return nil, errors.New("the effects and the cluster must label every row")
	}
	var rows []int
	for i := range p.Response {
		if weightAt(p.Weights, i) > 0 {
			rows = append(rows, i)
		}
	}
	return rows, nil
}

// variation is what the effects leave of a column.
type variation struct {
	// unit times length is √weight times the residual.
	unit         []float64
	mean, length float64
	// share is length over the length before the effects were absorbed.
	share float64
}

func demeaned(label string, values, weights []float64, effects []partition) (variation, error) {
	unit, mean, length := standardise(values, weights)
	if length == 0 {
		return variation{}, refusal{ErrNoMaximum, label + " is the same in every row, so there is nothing to fit; check that column"}
	}
	if err := absorb(unit, weights, effects); err != nil {
		return variation{}, err
	}
	share := floats.Norm(unit, 2)
	if share < 1e-8 {
		return variation{}, refusal{ErrNoMaximum, label + " is collinear with the effects, which leave it no variation; leave out that column or an effect"}
	}
	floats.Scale(1/share, unit)
	return variation{unit, mean, length * share, share}, nil
}

// pickRows returns the listed values, or nil for nil.
func pickRows(values []float64, rows []int) []float64 {
	if values == nil {
		return nil
	}
	picked := make([]float64, len(rows))
	for i, row := range rows {
		picked[i] = values[row]
	}
	return picked
}

// student975 returns the 97.5% quantile of Student's law.
func student975(freedom float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975)
}
