package fits

import (
	"errors"

	"github.com/tailrace/tailrace/calibrate"
)

type gpd struct {
	Tail    `yaml:",inline"`
	LowerTo *Lowering `yaml:"lower_to" doc:"A lower threshold to which the law, and the rate of a fit that counts its rows, are moved."`
}

func (g *gpd) Validate() error {
	return errors.Join(g.Tail.Validate(), g.LowerTo.check(g.Threshold))
}

func (g *gpd) Parameters() []string { return []string{"scale", "shape"} }

func (g *gpd) Law() (Law, bool) { return g.placeholder("gpd", g.LowerTo), true }

func (g *gpd) law(fit *calibrate.Fit) Law { return tailLaw("gpd", fit, g.LowerTo) }

func (g *gpd) tail() (*Tail, calibrate.TailModel, *Lowering) {
	return &g.Tail, calibrate.GPDTail, g.LowerTo
}

func (g *gpd) bind(b *binder, _ Input) estimator { return bindTail(g, b) }
