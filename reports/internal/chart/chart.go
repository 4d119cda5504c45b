// Package chart draws small SVG charts in one style. It knows no table and no model.
package chart

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Chart has Series or Bars. Whatever is not finite, or not positive on a log axis, is left out.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
	// Bars run along X, from the top down; if Upright, along Y, from left to right.
	Bars    []Bar
	Upright bool
}

// Axis is a labelled scale.
type Axis struct {
	Label        string
	Log, Percent bool
	// Whole keeps the ticks at whole numbers.
	Whole bool
}

// Point is a point with an optional band in y, which is NaN where there is none.
type Point struct{ X, Y, Lower, Upper float64 }

// Series is a line, or a set of dots. One with a name appears in the legend.
type Series struct {
	Name   string
	Points []Point
	Dots   bool
}

// Bar runs between two values. Its whisker, from Lower to Upper, is drawn if they differ.
type Bar struct {
	Label                  string
	From, To, Lower, Upper float64
	Colour                 int
}

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.NRGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}}

// MostSeries is the number of series that have a colour of their own.
const MostSeries = 6

var ink, rule = color.Gray{Y: 60}, color.Gray{Y: 228}

func (a Axis) shows(v float64) bool { return math.Abs(v) < 1e150 && (!a.Log || v > 1e-150) }

// SVG returns the chart as an svg element, or "" if it has nothing to show.
func (c Chart) SVG() (string, error) {
	p := plot.New()
	p.BackgroundColor = nil
	c.X.style(&p.X)
	c.Y.style(&p.Y)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = rule, rule
	p.Add(grid)
	height := vg.Points(215)
	for i, s := range c.Series {
		c.addSeries(p, s, palette[i%len(palette)])
	}
	if len(c.Bars) > 0 {
		if c.addBars(p); c.Upright {
			grid.Vertical.Color = nil
		} else {
			grid.Horizontal.Color, height = nil, vg.Points(float64(52+17*len(c.Bars)))
		}
	}
	if p.X.Min > p.X.Max {
		return "", nil
	}
	c.X.pad(&p.X)
	c.Y.pad(&p.Y)
	canvas := vgsvg.New(vg.Points(360), height)
	p.Draw(draw.Crop(draw.New(canvas), 3, -8, 3, -4))
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return "", fmt.Errorf("cannot draw %s: %w", c.Title, err)
	}
	_, element, _ := strings.Cut(out.String(), "<svg") // after the XML prologue
	svg := "<svg" + element
	// The reader's font may be wider than the one that the names were measured in.
	if names, ok := p.Y.Tick.Marker.(plot.ConstantTicks); ok {
		for _, name := range names {
			text := ">" + html.EscapeString(name.Label) + "</text>"
			svg = strings.Replace(svg, `"`+text, fmt.Sprintf(`" textLength="%.1f" lengthAdjust="spacingAndGlyphs" %s`, p.Y.Tick.Label.Width(name.Label).Points(), text), 1)
		}
	}
	return svg, nil
}

func (c Chart) addSeries(p *plot.Plot, s Series, colour color.NRGBA) {
	var line, upper, lower plotter.XYs
	for _, at := range s.Points {
		if !c.X.shows(at.X) || !c.Y.shows(at.Y) {
			continue
		}
		line = append(line, plotter.XY{X: at.X, Y: at.Y})
		if c.Y.shows(at.Lower) && c.Y.shows(at.Upper) {
			upper, lower = append(upper, plotter.XY{X: at.X, Y: at.Upper}), append(lower, plotter.XY{X: at.X, Y: at.Lower})
		}
	}
	pale := color.NRGBA{colour.R, colour.G, colour.B, 45}
	if len(upper) == 1 {
		p.Add(&plotter.Line{XYs: append(lower, upper...), LineStyle: draw.LineStyle{Color: pale, Width: 5}})
	} else if len(upper) > 1 {
		slices.Reverse(lower)
		p.Add(&plotter.Polygon{XYs: []plotter.XYs{append(upper, lower...)}, Color: pale})
	}
	if len(line) > 1 && !s.Dots {
		p.Add(&plotter.Line{XYs: line, LineStyle: draw.LineStyle{Color: colour, Width: 1.5}})
	} else if len(line) > 0 {
		radius := vg.Points(max(1.6, 3-float64(len(line))/30))
		p.Add(&plotter.Scatter{XYs: line, GlyphStyle: draw.GlyphStyle{Color: colour, Radius: radius, Shape: draw.CircleGlyph{}}})
	}
}

func (c Chart) addBars(p *plot.Plot) {
	names, along := &p.Y, c.X
	if c.Upright {
		names, along = &p.X, c.Y
	}
	var ticks plot.ConstantTicks
	for i, bar := range c.Bars {
		at := func(value, across float64) plotter.XY {
			if c.Upright {
				return plotter.XY{X: float64(i) + across, Y: value}
			}
			return plotter.XY{X: value, Y: across - float64(i)}
		}
		if !along.shows(bar.From) || !along.shows(bar.To) {
			continue
		}
		tick := plot.Tick{Value: at(0, 0).Y, Label: shorten(bar.Label, 39)}
		if c.Upright {
			tick = plot.Tick{Value: at(0, 0).X, Label: shorten(bar.Label, max(60/len(c.Bars), 5))}
		}
		ticks = append(ticks, tick)
		p.Add(&plotter.Polygon{XYs: []plotter.XYs{{at(bar.From, -0.34), at(bar.To, -0.34), at(bar.To, 0.34), at(bar.From, 0.34)}}, Color: palette[bar.Colour]})
		if bar.Lower != bar.Upper && along.shows(bar.Lower) && along.shows(bar.Upper) {
			p.Add(&plotter.Line{XYs: plotter.XYs{at(bar.Lower, 0), at(bar.Upper, 0)}, LineStyle: draw.LineStyle{Color: color.Black, Width: 1}})
		}
	}
	names.Tick.Marker, names.Tick.Length = ticks, 0
}

// shorten keeps both ends of a long name, since scenarios often differ only at the last.
func shorten(name string, most int) string {
	runes := []rune(name)
	if len(runes) <= most {
		return string(runes)
	}
	return string(runes[:most/3]) + "…" + string(runes[len(runes)-2*most/3:])
}
