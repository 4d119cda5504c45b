package law

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

const maxEvents = 1_000_000

// Events is an event loss table: independent events, each of which occurs at its own Poisson rate.
type Events struct {
	Event    []string  `yaml:"event,required,column" doc:"The id of each event."`
	Rate     []float64 `yaml:"rate,required,column" doc:"How often each event is expected in a year."`
	Mean     []float64 `yaml:"mean,required,column" doc:"The mean loss when the event occurs."`
	SD       []float64 `yaml:"sd,column" doc:"The standard deviation of that loss, which is then gamma, or beta if exposure is given."`
	Exposure []float64 `yaml:"exposure,column" doc:"The largest loss that each event can cause."`
}

// Validate checks the settings.
func (e Events) Validate() error {
	var faults check.List
	n := len(e.Event)
	if !faults.That(n > 0 && n <= maxEvents, "event", "has %d events, but takes from 1 to %d", n, maxEvents) {
		return faults.Err()
	}
	seen := make(map[string]bool, n)
	for _, id := range e.Event {
		if seen[id] {
			faults.That(false, "event", "%s appears twice; combine its rows into one, or pick one with where", id)
			break
		}
		seen[id] = true
	}
	amounts(&faults, "rate", e.Rate, n)
	amounts(&faults, "mean", e.Mean, n)
	if e.SD != nil {
		amounts(&faults, "sd", e.SD, n)
	}
	if e.Exposure != nil {
		amounts(&faults, "exposure", e.Exposure, n)
	}
	if faults.Err() == nil {
		e.checkLosses(&faults)
	}
	return faults.Err()
}

// checkLosses names the first event whose moments no law has.
func (e Events) checkLosses(faults *check.List) {
	for i, id := range e.Event {
		switch c := e.component(i); {
		case c.Mean > c.Maximum:
			faults.That(false, "mean", "event %s has a mean of %g, above its exposure of %g", id, c.Mean, c.Maximum)
		case c.SD > 1e6*c.Mean:
			faults.That(false, "sd", "event %s has an sd of %g, over a million times its mean of %g", id, c.SD, c.Mean)
		case c.SD > 0 && c.SD*c.SD >= c.Mean*(c.Maximum-c.Mean):
			faults.That(false, "sd", "event %s has an sd of %g, but its mean and exposure need one below %g; lower it, or leave exposure out", id, c.SD, math.Sqrt(c.Mean*(c.Maximum-c.Mean)))
		default:
			continue
		}
		return
	}
}

func (e Events) component(i int) distributions.Component {
	c := distributions.Component{Weight: e.Rate[i], Mean: e.Mean[i], Maximum: math.Inf(1)}
	if e.SD != nil {
		c.SD = e.SD[i]
	}
	if e.Exposure != nil {
		c.Maximum = e.Exposure[i]
	}
	return c
}

// Law builds the laws of the number of events and of one event's loss, from valid settings.
func (e Events) Law() (distributions.Count, distributions.Severity) {
	count := distributions.Count{Mean: floats.Sum(e.Rate)}
	if count.Mean == 0 {
		return count, distributions.Constant{}
	}
	components := make([]distributions.Component, len(e.Rate))
	for i := range components {
		components[i] = e.component(i)
	}
	return count, distributions.Mixture(components)
}
