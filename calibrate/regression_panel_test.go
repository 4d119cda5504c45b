package calibrate

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// syntheticPanel has slopes 2 and −1 and effects in two blocks that share no level.
func syntheticPanel(r *rand.Rand, rows int, levels ...int) Panel {
	p := Panel{Regressors: []Column{{Name: "a"}, {Name: "b"}}, Effects: make([][]int, len(levels))}
	for i := range rows {
		effect := 0.0
		for e, count := range levels {
			level := 2*r.IntN(count) + i%2
			p.Effects[e], effect = append(p.Effects[e], level), effect+math.Sin(float64(level+e))
		}
		a, b := r.NormFloat64()+effect, r.NormFloat64()+3
		p.Regressors[0].Values, p.Regressors[1].Values = append(p.Regressors[0].Values, a), append(p.Regressors[1].Values, b)
		p.Response = append(p.Response, 2*a-b+effect+r.NormFloat64())
	}
	return p
}

func TestFixedEffectsAgreeWithDummyColumnsOnRepeatedRows(t *testing.T) {
	for _, levels := range [][]int{{}, {6}, {9, 4}, {30, 3, 4}, {5, 4, 3, 2}} {
		p := syntheticPanel(stream(3), 150, levels...)
		var cells, response []float64
		var cluster []int
		width := 3 + 60*len(levels)
		for i, y := range p.Response {
			p.Weights = append(p.Weights, float64(i%3))
			row := make([]float64, width)
			row[0], row[1], row[2] = 1, p.Regressors[0].Values[i], p.Regressors[1].Values[i]
			for e, labels := range p.Effects {
				row[3+60*e+labels[i]] = 1
			}
			for range i % 3 {
				cells, response, cluster = append(cells, row...), append(response, y), append(cluster, i%7)
			}
		}
		n := len(response)
		x := mat.NewDense(n, width, cells)
		var svd mat.SVD
		svd.Factorize(x, mat.SVDThin)
		rank := svd.Rank(1e-10)
		identity := mat.NewDense(n, n, nil)
		for i := range n {
			identity.Set(i, i, 1)
		}
		var pseudo mat.Dense
		var beta, residual mat.VecDense
		svd.SolveTo(&pseudo, identity, rank)
		beta.MulVec(&pseudo, mat.NewVecDense(n, response))
		residual.MulVec(x, &beta)
		residual.SubVec(mat.NewVecDense(n, response), &residual)
		correction := 1 / float64(n-rank)

		f, err := FixedEffects(p)
		profiled(t, f, err)
		for i := range p.Response {
			p.Cluster = append(p.Cluster, i%7)
		}
		clustered, err := FixedEffects(p)
		profiled(t, clustered, err)
		near(t, "parameters in AIC", f.AIC()/2+f.LogLikelihood, float64(rank+1), 1e-9)
		for i, e := range f.Estimates {
			j := i + 3 - len(f.Estimates)
			row, scores := pseudo.RowView(j), mat.NewVecDense(7, nil)
			for at, g := range cluster {
				scores.SetVec(g, scores.AtVec(g)+row.AtVec(at)*residual.AtVec(at))
			}
			near(t, e.Name, e.Value, beta.AtVec(j), 1e-10)
			near(t, "classical error", e.StdError, math.Sqrt(mat.Dot(&residual, &residual)*correction*mat.Dot(row, row)), 1e-10)
			near(t, "clustered error", clustered.Estimates[i].StdError, math.Sqrt(7.0/6*float64(n-1)*correction*mat.Dot(scores, scores)), 1e-10)
		}
	}
}

func TestFixedEffectsIgnoreTheUnit(t *testing.T) {
	p := syntheticPanel(stream(4), 100, 5, 3)
	f, err := FixedEffects(p)
	want := profiled(t, f, err).Estimates[0]
	for _, unit := range []float64{1e6, 1e-6} {
		q := p
		q.Response = slices.Clone(p.Response)
		for i := range q.Response {
			q.Response[i] *= unit
		}
		f, err = FixedEffects(q)
		got := profiled(t, f, err).Estimates[0]
		near(t, "slope", got.Value/unit, want.Value, 1e-11)
		near(t, "error", got.StdError/unit, want.StdError, 1e-11)
	}
}

func TestFixedEffectsNameWhatTheyCannotFit(t *testing.T) {
	base := syntheticPanel(stream(5), 60, 4, 3)
	for want, value := range map[string]func(i int) float64{
		"regressor a and regressor c are collinear": func(i int) float64 { return 3*base.Regressors[0].Values[i] + float64(base.Effects[0][i]) },
		"regressor c is collinear with the effects": func(i int) float64 { return float64(base.Effects[0][i] - 2*base.Effects[1][i]) },
		"regressor c is the same in every row":      func(int) float64 { return 0.1 },
		"fits every row exactly":                    func(i int) float64 { return base.Response[i] },
	} {
		p, c := base, Column{Name: "c"}
		for i := range p.Response {
			c.Values = append(c.Values, value(i))
		}
		p.Regressors = append(slices.Clone(p.Regressors), c)
		if _, err := FixedEffects(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
