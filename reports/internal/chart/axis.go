package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

func (a Axis) style(axis *plot.Axis) {
	axis.Label.Text, axis.Tick.Marker = a.Label, plot.TickerFunc(a.ticks)
	axis.Label.TextStyle.Font.Variant, axis.Label.TextStyle.Font.Size, axis.Label.TextStyle.Color = "Sans", 10, ink
	axis.Tick.Label.Font.Variant, axis.Tick.Label.Font.Size, axis.Tick.Label.Color = "Sans", 9, ink
	axis.Color, axis.Tick.Color, axis.Tick.Length, axis.Padding, axis.Label.Padding = ink, ink, 3, 2, 4
	if a.Log {
		axis.Scale = plot.LogScale{}
	}
}

// pad widens the range a little, and much more where it is a single value.
func (a Axis) pad(axis *plot.Axis) {
	if a.Log {
		factor := max(math.Pow(axis.Max/axis.Min, 0.03), 1.05)
		axis.Min, axis.Max = axis.Min/factor, axis.Max*factor
		return
	}
	margin := 0.03 * (axis.Max - axis.Min)
	if size := math.Abs(axis.Max); margin <= 1e-9*size {
		if margin = 0.1 * size; size == 0 {
			margin = 1
		}
	}
	if axis.Min != 0 {
		axis.Min -= margin
	}
	axis.Max += margin
}

// ticks puts about five ticks at round values.
func (a Axis) ticks(from, to float64) (ticks []plot.Tick) {
	if decades := math.Log10(to / from); a.Log && decades > 0.8 {
		multiples := []float64{1}
		if decades < 3 {
			multiples = []float64{1, 2, 5}
		}
		for power := math.Floor(math.Log10(from)); power <= math.Log10(to); power += math.Ceil(decades / 7) {
			for _, m := range multiples {
				if v := m * math.Pow(10, power); v >= from && v <= to {
					ticks = append(ticks, plot.Tick{Value: v, Label: a.label(v, false)})
				}
			}
		}
		return ticks
	}
	step := math.Pow(10, math.Floor(math.Log10((to-from)/2.5)))
	for _, m := range []float64{1, 2, 5} {
		if (to-from)/(m*step) < 6.5 || m == 5 {
			step *= m
			break
		}
	}
	if a.Whole {
		step = max(step, 1)
	}
	for n := math.Ceil(from / step); n*step <= to && len(ticks) < 10; n++ {
		ticks = append(ticks, plot.Tick{Value: n * step, Label: a.label(n*step, to < 1e4)})
	}
	return ticks
}

// label writes a round value as in 85.2M. Plain ones, such as years, are written out.
func (a Axis) label(v float64, plain bool) string {
	suffix := ""
	switch size := math.Abs(v); {
	case v == 0:
		return "0"
	case a.Percent:
		v, suffix = 100*v, "%"
	case size >= 1e15 || size < 1e-5:
		return strconv.FormatFloat(v, 'g', 6, 64)
	case size >= 1e3 && !plain:
		thousands := int(math.Log10(size)+1e-9) / 3
		v, suffix = v/math.Pow10(3*thousands), " kMBT"[thousands:thousands+1]
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 10, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64) + suffix
}
