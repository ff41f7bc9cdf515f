package picture

import (
	"bytes"
	"errors"
	"io"
	"math"
	"testing"

	"github.com/sinrsim/sinrsim/spatial"
)

// balls is a round in which each transmitter is heard within half a range.
func balls(points spatial.Points, senders ...int) Diagram {
	return Diagram{Points: points, Senders: senders, Hear: func(probes spatial.Points) ([]int, error) {
		if probes.Dim() != points.Dim() {
			return nil, errors.New("the probes have another dimension")
		}
		heard := make([]int, probes.Len())
		for i := range heard {
			heard[i] = -1
			for _, v := range senders {
				p, q := probes.At(i), points.At(v)
				if x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]; x*x+y*y+z*z <= 0.25 {
					heard[i] = v
				}
			}
		}
		return heard, probes.Validate()
	}}
}

func TestDiagramSaysWhatItShows(t *testing.T) {
	check := func(name string, d Diagram, wants ...string) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var svg bytes.Buffer
			if err := WriteDiagram(&svg, "svg", d); err != nil {
				t.Fatal(err)
			}
			wantText(t, svg.Bytes(), wants...)
		})
	}
	row := spatial.Points{X: []float64{0, 0.4, 0.6, 9}, Y: make([]float64, 4)}
	named := balls(row, 0, 0)
	named.ID = func(i int) string { return []string{"a<", "b", "c", "far"}[i] }
	check("plane", named, "transmits (1)", "hears (1)", "hears nothing (2)", "a<", "far", "without interference")
	check("silence", balls(row), "transmits (0)", "hears nothing (4)")
	check("line", balls(spatial.Points{X: row.X}, 1), "hears (2)")
	check("space", balls(spatial.Points{X: row.X, Y: []float64{0, 1, 0, 0}, Z: []float64{0, 0.25, 0, 0}}, 1), "plane z = 0.25")
	check("large", balls(scattered(5000, 100, 2), 1), "(b) The part in the box", "Listeners are too many")
	for name, points := range oddLayouts {
		check(name, balls(points, 0), "transmits (1)")
	}
}

func TestZoneLiesAroundItsTransmitter(t *testing.T) {
	f, err := newDiagramFigure(balls(spatial.Points{X: []float64{1, 3}, Y: []float64{3, 1}, Z: []float64{7, 7}}, 0))
	if err != nil {
		t.Fatal(err)
	}
	img, _, err := f.zones(frame{box(0, 0, 100, 100), axis{high: 4}, axis{high: 4}})
	if err != nil {
		t.Fatal(err)
	}
	var area, x, y float64
	for k := range 300 * 300 {
		if img.NRGBAAt(k%300, k/300) != white {
			area, x, y = area+1, x+float64(k%300)+0.5, y+float64(k/300)+0.5
		}
	}
	if math.Abs(area/(math.Pi*37.5*37.5)-1) > 0.01 || math.Hypot(x/area-75, y/area-75) > 0.1 {
		t.Errorf("the zone has %g pixels around (%g, %g), want 4418 around (75, 75)", area, x/area, y/area)
	}
}

func TestDiagramErrors(t *testing.T) {
	points, broken := scattered(2, 1, 1), errors.New("no kernel")
	answering := func(heard []int, err error) Diagram {
		return Diagram{Points: points, Senders: []int{0}, Hear: func(spatial.Points) ([]int, error) { return heard, err }}
	}
	if err := WriteDiagram(io.Discard, "svg", answering(nil, broken)); !errors.Is(err, broken) {
		t.Errorf("got %v, want Hear's error", err)
	}
	for name, d := range map[string]Diagram{
		"unknown sender":   balls(points, 2),
		"too few verdicts": answering([]int{0}, nil),
		"silent sender":    answering([]int{1, 1}, nil),
	} {
		if WriteDiagram(io.Discard, "svg", d) == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
