package lifecat_test

import (
	"context"
	"fmt"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/lifecat"
)

// The expected cost of Ekheden's base contract.
func Example() {
	cover := lifecat.Config{
		Frequency: law.Count{Model: "poisson", Rate: 4.13},
		Deaths:    lifecat.Deaths{Model: "discrete_gpd", Threshold: 4, Scale: 1.37, Shape: 0.66},
		Insured:   lifecat.Insured{Model: "beta_binomial", Mean: 0.1, Theta: new(0.1)},
		Sums:      law.Severity{Model: "constant", Value: 1},
		Contract:  lifecat.Contract{MinLives: 3, Retention: 5, Limit: new(100.0)},
	}
	results, err := lifecat.Run(context.Background(), []lifecat.Config{cover}, simulate.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.7f\n", results[0].Get(simulate.Subject{Name: "contract", Basis: simulate.Ceded}, "mean", 0).Value)
	// Output: 0.9163765
}
