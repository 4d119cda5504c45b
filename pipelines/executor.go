package pipelines

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
)

// Job is a number of independent units of work: parameter draws, or blocks of years.
type Job struct {
	// Plan holds all that the units need: settings, fits and table columns.
	Plan []byte
	// Units is their number. Each is named by its position, from 0.
	Units int
}

// Executor has the units of a job performed, anywhere.
type Executor interface {
	// Execute passes what Perform returns for each unit to deliver: in any order, concurrently or not,
	// and at least once before it returns. Stages that run together call it concurrently.
	Execute(ctx context.Context, job Job, deliver func(result []byte) error) error
}

// Perform computes one unit of a job on one core. It reads and writes nothing, and the same arguments
// give the same bytes. It refuses a plan that another build made.
func Perform(ctx context.Context, plan []byte, unit int) (result []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error in unit %d: %v; please report it with the stage's settings", unit, cause)
		}
	}()
	w, err := decodeWork(plan)
	if err != nil {
		return nil, err
	}
	if unit < 0 || unit >= w.Units {
		return nil, fmt.Errorf("the job has units 0 to %d, and no unit %d", w.Units-1, unit)
	}
	perform := w.fillYears
	if w.Figures != nil {
		perform = w.priceDraw
	}
	values, err := perform(ctx, unit)
	if err != nil {
		return nil, err
	}
	// A result is the unit, its values and a seal, in little-endian words.
	result = binary.LittleEndian.AppendUint64(make([]byte, 0, 8+8*len(values)+sha256.Size), uint64(unit))
	for _, x := range values {
		result = binary.LittleEndian.AppendUint64(result, math.Float64bits(x))
	}
	return append(result, seal(sha256.Sum256(plan), result)...), nil
}

// seal ties a result to its plan, so that one that is damaged or belongs to another job is refused.
func seal(plan [sha256.Size]byte, body []byte) []byte {
	sum := sha256.Sum256(body)
	sum = sha256.Sum256(slices.Concat(plan[:], sum[:]))
	return sum[:]
}

// dispatch has the work done, and calls take once for each unit, never concurrently.
func dispatch(ctx context.Context, executor Executor, w work, take func(unit int, values []float64)) error {
	plan, err := w.encode()
	if err != nil {
		return err
	}
	id, seals := sha256.Sum256(plan), map[int][]byte{}
	var lock sync.Mutex
	var refused error // kept, in case the executor drops it
	err = executor.Execute(ctx, Job{Plan: plan, Units: w.Units}, func(result []byte) error {
		lock.Lock()
		defer lock.Unlock()
		end := len(result) - sha256.Size
		if end < 8 || !bytes.Equal(result[end:], seal(id, result[:end])) {
			refused = errors.New("a result is damaged or belongs to another job; run again")
			return refused
		}
		unit := int(binary.LittleEndian.Uint64(result))
		if first, repeated := seals[unit]; repeated {
			if !bytes.Equal(first, result[end:]) {
				refused = fmt.Errorf("unit %d gave two different results; use workers with one kind of processor", unit)
			}
			return refused
		}
		seals[unit] = bytes.Clone(result[end:])
		values := make([]float64, end/8-1)
		for i := range values {
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(result[8+8*i:]))
		}
		take(unit, values)
		return nil
	})
	switch {
	case err != nil:
	case refused != nil:
		err = refused
	case len(seals) < w.Units:
		err = fmt.Errorf("%d of %d units gave no result; run again", w.Units-len(seals), w.Units)
	default:
		return nil
	}
	// Not wrapped: repeating a job is for the executor, and its errors are no fault of the settings.
	return fmt.Errorf("the distributed job failed: %s", err.Error())
}
