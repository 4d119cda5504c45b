// Package treaty holds the terms of reinsurance treaties and what each pays on a given loss.
// It knows no law and draws nothing.
package treaty

// Layer is the cover "Limit xs Retention". An unlimited layer has an infinite Limit.
type Layer struct{ Retention, Limit float64 }

// Recovery returns the part of loss that falls in the layer.
func (l Layer) Recovery(loss float64) float64 {
	return min(max(loss-l.Retention, 0), l.Limit)
}

// Top returns the loss that exhausts the layer.
func (l Layer) Top() float64 { return l.Retention + l.Limit }
