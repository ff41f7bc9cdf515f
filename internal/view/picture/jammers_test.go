package picture

import (
	"bytes"
	"testing"

	"github.com/sinrsim/sinrsim/spatial"
)

func TestAFigureSaysHowItsNetworkChanged(t *testing.T) {
	for _, sides := range [][]float64{{9}, {9, 9}, {9, 9, 9}} {
		run := sweep(scattered(20, sides...))
		run.Moves, run.Stopped, run.Jammers = true, make([]bool, 20), []Jammer{{At: spatial.Point{10}}, {At: spatial.Point{1e100}}}
		run.InformedRound[1], run.InformedRound[2], run.InformedRound[3], run.Stopped[3], run.Stopped[4] = -1, -1, -1, true, true
		wantText(t, render(t, "svg", run), "never informed (2)", "stopped, and not informed (1)", "jammer (2)", "The stations move", "18 of the 20")
	}
}

func TestADiagramHasStoppedStationsAndJammers(t *testing.T) {
	d := balls(spatial.Points{X: []float64{0, 0.3, 0.4, 2}, Y: make([]float64, 4)}, 0)
	d.Stopped, d.Jammers = []bool{false, false, true, false}, []Jammer{{At: spatial.Point{3, 1}}, {Quiet: true}}
	var svg bytes.Buffer
	if err := WriteDiagram(&svg, "svg", d); err != nil {
		t.Fatal(err)
	}
	wantText(t, svg.Bytes(), "hears (1)", "hears nothing (1)", "does not run (1)", "jams (1)", "quiet jammer (1)")
}

func TestOnlyNearJammersWidenAMap(t *testing.T) {
	low, high := holdJammers(spatial.Point{}, spatial.Point{5, 5}, []Jammer{{At: spatial.Point{-3, 6}}, {At: spatial.Point{-4, 99}}})
	if low != (spatial.Point{-3}) || high != (spatial.Point{5, 6}) {
		t.Errorf("the map spans %v to %v", low, high)
	}
}
