package fits

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/reports"
)

// Draw returns the same groups, with laws whose parameters are drawn from the fit's sampling
// distribution. Each fit and group has its own stream, so one seed serves all fits. of is the drawn
// result of the fit whose rows are counted; it is needed only where the rate follows a move.
func (r *Result) Draw(seed uint64, of *Result) (*Result, error) {
	drawn, sizes := &Result{Name: r.Name, Summary: r.Summary}, of.byName()
	for _, g := range r.Groups {
		key := fnv.New64a()
		_, _ = key.Write([]byte(r.Name + "\x00" + g.Name)) // A hash never fails to write.
		next, err := g.draw(rand.New(rand.NewPCG(seed, key.Sum64())), sizes[g.Name])
		if err != nil {
			return nil, fmt.Errorf("fit %s: %s%w", r.Name, (&rowGroup{name: g.Name}).prefix(), err)
		}
		drawn.Groups = append(drawn.Groups, next)
	}
	return drawn, nil
}

// byName indexes the groups. It returns nil for no result.
func (r *Result) byName() map[string]*Group {
	if r == nil {
		return nil
	}
	groups := make(map[string]*Group, len(r.Groups))
	for i := range r.Groups {
		groups[r.Groups[i].Name] = &r.Groups[i]
	}
	return groups
}

// draw returns the group with a drawn law. A draw for which the moved law does not exist is repeated.
func (g Group) draw(r *rand.Rand, sizes *Group) (Group, error) {
	const attempts = 1000
	fit := g.fit()
	for range attempts {
		values, err := fit.Draw(r)
		if err != nil {
			return g, err
		}
		next, err := g.with(values, sizes)
		if !errors.Is(err, calibrate.ErrNoLaw) {
			return next, err
		}
	}
	return g, fmt.Errorf("the moved law exists in none of %d draws; move less far, or state lower_to.share", attempts)
}

// fit returns as much of the group's fit as a draw needs.
func (g Group) fit() *calibrate.Fit {
	fit := &calibrate.Fit{}
	for _, e := range g.Estimates {
		fit.Estimates = append(fit.Estimates, calibrate.Estimate{Name: e.Name, Value: float64(e.Number), Domain: e.Domain})
	}
	for _, row := range g.Covariance {
		entries := make([]float64, len(row))
		for j, v := range row {
			entries[j] = float64(v)
		}
		fit.Covariance = append(fit.Covariance, entries)
	}
	return fit
}

// with returns the group with the law that the values of its estimates stand for.
func (g Group) with(values []float64, sizes *Group) (Group, error) {
	g.Law.Values = slices.Clone(g.Law.Values)
	if g.Move != nil {
		moved, move := *g.Move, calibrate.Move{From: g.Move.From, To: g.Move.To}
		if moved.Stated {
			move.Share = moved.Share
		}
		scale, share, err := move.Apply(values[0], values[1], nil)
		if err != nil {
			return g, err
		}
		values[0], moved.Share, g.Move = scale.Value, share.Value, &moved
	}
	for i, e := range g.Estimates {
		at := slices.IndexFunc(g.Law.Values, func(v Value) bool { return v.Name == e.Name })
		if at < 0 {
			return g, fmt.Errorf("the law %s has no %s, so it cannot be drawn; use the estimates as they stand", g.Law.Model, e.Name)
		}
		g.Law.Values[at].Number = reports.Number(values[i])
	}
	if g.Follows {
		if sizes == nil || sizes.Move == nil {
			return g, errors.New("the rate follows a move to a lower threshold; draw the fit of the sizes first")
		}
		g.Law = sizes.Move.thickened(g.Law)
	}
	return g, nil
}
