package portfolio_test

import (
	"context"
	"fmt"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/portfolio"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// Ten claims a year with P(X > x) = (1 + x/10)^−2 put 10·100·(1/30 − 1/80) into 50 xs 20.
func Example() {
	book := portfolio.Config{
		Lines: []portfolio.Line{{
			Name:      "fire",
			Frequency: &law.Count{Model: "poisson", Rate: 10},
			Severity:  &law.Severity{Model: "lomax", Scale: 10, Shape: 2},
		}},
		Treaties: []portfolio.Treaty{{Name: "layer", Treaty: treaty.Treaty{
			Type: treaty.ExcessOfLoss, Lines: []string{"fire"}, Retention: treaty.Amount{Value: 20}, Limit: &treaty.Amount{Value: 50},
		}}},
	}
	results, err := portfolio.Run(context.Background(), []portfolio.Config{book}, simulate.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.4f\n", results[0].Get(simulate.Subject{Name: "layer", Basis: simulate.Ceded}, "premium", 0).Value)
	// Output: 20.8333
}
