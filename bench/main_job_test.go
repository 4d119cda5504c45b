//go:build linux

package bench

import "testing"

// BenchmarkMainJob times a run into an empty lake, and the unchanged run after it.
func BenchmarkMainJob(b *testing.B) {
	project, tailrace := acceptanceCase(b, "main-job"), binary(b)
	var cold, unchanged float64
	for b.Loop() {
		lake := b.TempDir()
		cold += measure(b, tailrace, "run", "--config", project, "--lake", lake).seconds
		unchanged += measure(b, tailrace, "run", "--config", project, "--lake", lake).seconds
	}
	b.ReportMetric(cold/float64(b.N), "cold-s")
	b.ReportMetric(unchanged/float64(b.N), "unchanged-s")
	b.ReportMetric(cold/unchanged, "cold/unchanged")
}
