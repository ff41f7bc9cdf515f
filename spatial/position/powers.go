package position

import (
	"cmp"
	"fmt"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// A power lies within 150 dB of the nominal one, as the kernel needs.
const leastPower, mostPower = 1e-15, 1e15

// powers collects the column of Options.Power.
type powers struct {
	nominal    float64 // mW
	ratios     []float64
	first      number.PowerUnit // of the first station, with which the others must agree in kind
	firstPlace int
	likely     string
}

// takePower reads the power of a row that has become a station.
func (r *rows) takePower(row *tabular.Row) error {
	p, cell := &r.powers, row.Cell(r.plan.Power.Column)
	fault := func(format string, args ...any) error {
		return text.Errorf(row.Place, "the power %s in %s %s", text.Quote(cell), r.plan.Name(r.plan.Power.Column), fmt.Sprintf(format, args...))
	}
	if len(cell) == 0 {
		return text.Errorf(row.Place, "the power in %s is missing", r.plan.Name(r.plan.Power.Column))
	}
	digits, unit := number.CutPowerUnit(cell)
	unit = cmp.Or(unit, r.plan.Power.Unit)
	x, err := r.numbers.Parse(digits)
	if p.ratios == nil {
		p.first, p.firstPlace = unit, row.Place
	}
	switch {
	case err != nil:
		return fault("%v", err)
	case kindOfPower(unit) != kindOfPower(p.first):
		return fault("is %s, but that of %s is %s", kindOfPower(unit), r.where(p.firstPlace), kindOfPower(p.first))
	case unit.Milliwatts != 0 && p.nominal == 0:
		return fault("is in %s, so --power must give the nominal power, which reaches one range: such as --power 20dBm", unit.Name)
	case unit.Decibels:
		x = portable.FromDecibels(x)
	case x <= 0 && unit.Name == "":
		return fault("is no ratio above 0; if the column is in dB or dBm, say so, as in --power-column '%s dB'", r.plan.Ref(r.plan.Power.Column))
	case x <= 0:
		return fault("is not above 0")
	}
	if unit.Milliwatts != 0 {
		x = x * unit.Milliwatts / p.nominal
	}
	if !(x >= leastPower && x <= mostPower) {
		return fault("is more than 150 dB from the nominal power")
	}
	p.ratios = room.Append(p.ratios, x)
	return nil
}

func kindOfPower(unit number.PowerUnit) string {
	switch {
	case unit.Name == "":
		return "a plain ratio"
	case unit.Milliwatts == 0:
		return "in dB"
	}
	return "absolute"
}

// describePowers tells how the powers were read for the summary.
func (r *rows) describePowers() {
	if r.plan.Power == nil {
		return
	}
	how := "as ratios"
	if unit := r.powers.first; unit.Milliwatts != 0 {
		how = fmt.Sprintf("in %s, against %.6g mW", unit.Name, r.powers.nominal)
	} else if unit.Decibels {
		how = "in dB"
	}
	r.notes = append(r.notes, fmt.Sprintf("powers from %s %s", r.plan.Name(r.plan.Power.Column), how))
}
