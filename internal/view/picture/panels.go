package picture

import (
	"io"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// The panels that are no output's. A map has the name of its column in the station table.
const (
	roundPanel = "informed_round"
	colorPanel = "color"
	powerPanel = "power"
	curvePanel = "by-round"
)

// CheckPanels reports a panel that a run with the given outputs cannot have.
func CheckPanels(panels, outputs []string) error {
	known := slices.Concat(outputs, []string{roundPanel, colorPanel, powerPanel, curvePanel})
	for _, name := range panels {
		if !slices.Contains(known, name) {
			return usage.Errorf("--panels takes some of %s, not %q", strings.Join(known, ", "), name)
		}
	}
	return nil
}

// panel is one part of a run's figure.
type panel struct {
	name string
	draw func(column)
	// alike says what all stations have in common, if the panel would show nothing else.
	alike string
}

// WriteRun draws the run's panels: a map of the rounds in which stations were informed, one of each
// layer, and the share informed against the round.
func WriteRun(w io.Writer, format string, run Run) error {
	if err := run.Validate(); err != nil {
		return err
	}
	f := newRunFigure(run)
	panels, remarks := f.choosePanels()
	for len(panels) > 0 {
		row := panels[:1]
		if len(panels) > 1 && panels[0].name != curvePanel && panels[1].name != curvePanel && !f.window.isStrip() {
			row = panels[:2]
		}
		f.drawRow(row)
		if panels = panels[len(row):]; row[0].name != curvePanel && (len(panels) == 0 || panels[0].name == curvePanel) {
			f.note(wholeColumn, f.changeRemark())
			f.note(wholeColumn, f.depthRemark)
			f.note(wholeColumn, f.scaleRemark)
		}
	}
	f.note(wholeColumn, strings.Join(remarks, " "))
	return f.write(w, format)
}

func (f *runFigure) drawRow(row []panel) {
	if f.panels > 0 {
		f.y -= margin
	}
	if len(row) == 1 {
		row[0].draw(wholeColumn)
		return
	}
	top := f.y
	row[0].draw(halfColumns[0])
	bottom := f.y
	f.y = top
	row[1].draw(halfColumns[1])
	f.y = min(f.y, bottom)
}

// choosePanels returns the panels that were asked for. By default it leaves out those in which all
// stations are alike. The remarks say what is left out.
func (f *runFigure) choosePanels() (chosen []panel, remarks []string) {
	all := f.allPanels()
	for _, name := range f.Panels {
		if i := slices.IndexFunc(all, func(p panel) bool { return p.name == name }); i >= 0 {
			chosen = append(chosen, all[i])
		} else {
			remarks = append(remarks, sprintf("This run has no data for the panel %s.", name))
		}
	}
	if f.Panels == nil {
		for _, p := range all {
			if p.alike == "" {
				chosen = append(chosen, p)
			} else if !slices.Contains(remarks, p.alike) {
				remarks = append(remarks, p.alike)
			}
		}
	}
	if chosen == nil {
		chosen = []panel{{draw: f.plainMap}}
	}
	return chosen, remarks
}

func (f *runFigure) allPanels() (all []panel) {
	var sameRound string
	if f.InformedRound != nil {
		if first := slices.Min(f.InformedRound); first == slices.Max(f.InformedRound) && first < 0 {
			sameRound = sprintf("No station %s.", f.became())
		} else if first == slices.Max(f.InformedRound) {
			sameRound = sprintf("Every station %s in round %d.", f.became(), first)
		}
		all = append(all, panel{roundPanel, func(in column) { f.roundMap(in, sameRound != "") }, sameRound})
	}
	for _, layer := range f.Layers() {
		p := panel{name: layer.Name, draw: func(in column) { f.layerMap(in, layer) }}
		if len(layer.Classes) == 1 {
			p.alike = sprintf("Every station's %s is %s.", layer.Name, layer.Classes[0].Label)
		}
		all = append(all, p)
	}
	if f.InformedRound != nil {
		all = append(all, panel{curvePanel, f.curve, sameRound})
	}
	return all
}

func (f *runFigure) became() string {
	if f.Finishing {
		return f.Done()
	}
	return "was " + f.Done()
}
