package portfolio_test

import (
	"context"
	"fmt"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/portfolio"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// Ten claims a year with P(X > x) = (1 + x/10)^−2 put 10·100·(1/30 − 1/80) = 20.8 into 50 xs 20.
func Example() {
	book := portfolio.Config{
		Lines: []portfolio.Line{{
			Name:      "fire",
			Frequency: law.Count{Model: "poisson", Rate: 10},
			Severity:  law.Severity{Model: "gpd", Scale: 5, Shape: 0.5},
		}},
		Treaties: []treaty.Treaty{{Name: "layer", Type: "excess_of_loss", Lines: []string{"fire"}, Retention: 20, Limit: new(50.0)}},
	}
	results, err := portfolio.Run(context.Background(), []portfolio.Config{book}, simulate.Options{Seed: 1})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.0f\n", results[0].Get(simulate.Subject{Name: "layer", Basis: simulate.Ceded}, "mean", 0).Value)
	// Output: 21
}
