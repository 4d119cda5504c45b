package simulate

// YearLosses is one subject's column of a year-loss table. The slices may be shared: read them only.
type YearLosses struct {
	Subject
	// Sum is each year's loss, and Largest its largest event; nil where the subject has none to speak of.
	Sum, Largest []float64
}
