package reports

// YearLoss is a row of a simulation's year-loss table. Runs share the file, so it has no run_id.
type YearLoss struct {
	Scenario string `json:"scenario" doc:"The scenario's name."`
	Year     int64  `json:"year" doc:"The simulated year, from 1; years are equally likely."`
	Subject  string `json:"subject" doc:"A line, a treaty or total."`
	Basis    string `json:"basis" doc:"gross, ceded or net."`
	Loss     Number `json:"loss" doc:"The sum of the year's losses."`
	Largest  Number `json:"largest" doc:"The year's largest loss; null where the subject has no oep curve."`
}
