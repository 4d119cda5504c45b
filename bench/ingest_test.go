//go:build linux

package bench

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// writeClaims writes at least size bytes of synthetic claims, the same on every call.
func writeClaims(path string, size int) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	lines := []string{"motor", "property", "liability", "marine", "workers comp"}
	causes := []string{"collision", "fire", `"water, burst pipe"`, "theft", "storm", "", "slip and fall"}
	random, out := rand.New(rand.NewPCG(1, 2)), bufio.NewWriterSize(f, 1<<20)
	written, err := out.WriteString("claim_id,policy,line,cause,loss_date,reported_at,paid,reserve,claimants,open\n")
	for id := 1; written < size && err == nil; id++ {
		loss := time.Unix(1_262_304_000+random.Int64N(450_000_000), 0).UTC()
		reported, reserve := loss.Add(time.Duration(random.IntN(5_000_000))*time.Second), ""
		if random.IntN(4) > 0 {
			reserve = fmt.Sprintf("%.2f", math.Exp(7+random.NormFloat64()))
		}
		var n int
		n, err = fmt.Fprintf(out, "%d,POL-%08d,%s,%s,%s,%s,%.2f,%s,%d,%t\n", id, random.IntN(1e8), lines[random.IntN(len(lines))], causes[random.IntN(len(causes))],
			loss.Format(time.DateOnly), reported.Format(time.DateTime), math.Exp(8+1.5*random.NormFloat64()), reserve, 1+random.IntN(5), reserve != "")
		written += n
	}
	return errors.Join(err, out.Flush(), f.Close())
}

// BenchmarkIngest times a claims file to Snappy Parquet, with no hints, beside DuckDB on all cores.
// Ratios are of throughput, so above 1 is faster.
func BenchmarkIngest(b *testing.B) {
	for _, megabytes := range []int{100, 1000} {
		b.Run(fmt.Sprintf("%dMB", megabytes), func(b *testing.B) {
			duckDB(b, "select 1")
			dir, tailrace := b.TempDir(), binary(b)
			claims, project, lake := filepath.Join(dir, "claims.csv"), filepath.Join(dir, "tailrace.yaml"), filepath.Join(dir, "lake")
			if err := writeClaims(claims, megabytes*1e6); err != nil {
				b.Fatal(err)
			}
			ingest := func(settings string) usage {
				if err := errors.Join(os.RemoveAll(lake), os.WriteFile(project, []byte("sources:\n  claims:\n    path: claims.csv\n"+settings), 0o600)); err != nil {
					b.Fatal(err)
				}
				return measure(b, tailrace, "run", "--config", project, "--lake", lake)
			}
			var ours, filtered, theirs, peak, theirPeak float64
			for b.Loop() {
				where, plain := ingest("    where: paid > 500 && line != \"marine\"\n"), ingest("")
				peer := duckDB(b, fmt.Sprintf("copy (from read_csv('%s')) to '%s/peer.parquet' (compression snappy)", claims, dir))
				ours, filtered, theirs = ours+plain.seconds, filtered+where.seconds, theirs+peer.seconds
				peak, theirPeak = max(peak, plain.peakMB, where.peakMB), max(theirPeak, peer.peakMB)
			}
			const digest = "select count(*), sum(hash(claim_id, policy, line, cause, loss_date, epoch_us(reported_at), paid, reserve, claimants, open)) from '%s'"
			got, want := duckDB(b, fmt.Sprintf(digest, lake+"/latest/claims.parquet")), duckDB(b, fmt.Sprintf(digest, dir+"/peer.parquet"))
			if got.stdout != want.stdout {
				b.Errorf("rows and checksum are %s, but DuckDB's are %s", got.stdout, want.stdout)
			}
			b.ReportMetric(float64(megabytes*b.N)/ours, "MB/s")
			b.ReportMetric(theirs/ours, "tailrace/duckdb")
			b.ReportMetric(ours/filtered, "where/plain")
			b.ReportMetric(peak, "peak-MB")
			b.ReportMetric(theirPeak, "duckdb-peak-MB")
		})
	}
}
