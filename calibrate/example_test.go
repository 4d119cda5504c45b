package calibrate_test

import (
	"fmt"
	"log"

	"github.com/tailrace/tailrace/calibrate"
)

func ExampleGPD() {
	losses := []float64{4, 9, 10.4, 11, 11.5, 12, 13, 14, 15.5, 17, 19, 22, 26, 33, 47, 95}
	fit, err := calibrate.GPD(calibrate.Sample{Values: losses}, 10)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(fit.N, "losses")
	for _, e := range fit.Estimates {
		fmt.Printf("%s %.2f ± %.2f\n", e.Name, e.Value, e.StdError)
	}
	// Output:
	// 14 losses
	// scale 7.52 ± 3.70
	// shape 0.56 ± 0.44
}

func ExampleFit_Profile() {
	fit, err := calibrate.Poisson(calibrate.Counts{Events: []float64{3, 5, 4, 0, 8}})
	if err != nil {
		log.Fatal(err)
	}
	if err := fit.Profile(); err != nil {
		log.Fatal(err)
	}
	rate := fit.Estimates[0]
	fmt.Printf("rate %.2f, from %.2f to %.2f\n", rate.Value, rate.Lower, rate.Upper)
	// Output: rate 4.00, from 2.49 to 6.02
}

func ExampleBetaBinomial() {
	even := calibrate.Trials{Successes: []float64{5, 4, 6, 5}, Trials: []float64{20, 20, 20, 20}}
	fit, err := calibrate.BetaBinomial(even, calibrate.Constant)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s with mean %.2f\n", fit.Limit, fit.Estimates[0].Value)
	// Output: binomial with mean 0.25
}
