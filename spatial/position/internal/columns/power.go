package columns

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

var (
	letters = pattern.New(`\pL+`)
	// splitUnit finds what tools make of dBm and mW when they part words at capitals: power_d_bm.
	splitUnit = pattern.New(`(?i)((?:^|\PL)[dmkuµμ])[ _.-](b[mw]?|w)(\PL|$)`)
	// joinedUnit finds the unit of a name such as txPowerMw, where no punctuation sets it off.
	joinedUnit = pattern.New(`(?:(?i:(dbm|dbw|db))|\p{Ll}(mW|kW|Mw|Kw|W|Watts?))$`)
)

// cutNamedUnit splits a name such as "power (dBm)", "dBm_out" or "txPowerMw".
func cutNamedUnit(name string) (string, number.PowerUnit) {
	name = splitUnit().ReplaceAllString(name, "$1$2$3")
	for _, at := range slices.Backward(letters().FindAllStringIndex(name, -1)) {
		// A column that is just called w is more likely a weight.
		if unit := number.UnitOfPower(name[at[0]:at[1]]); unit.Name != "" && len(name) > 1 {
			return strings.TrimSuffix(strings.Trim(name[:at[0]]+name[at[1]:], " _-:/()[]"), " in"), unit
		}
	}
	if at := joinedUnit().FindStringSubmatchIndex(name); at != nil {
		start := max(at[2], at[4])
		return name[:start], number.UnitOfPower(name[start:])
	}
	return name, number.PowerUnit{}
}

// Power is the column of the stations' powers.
type Power struct {
	Column int
	Unit   number.PowerUnit // of the cells that have none of their own
}

// WithPower asks for a column of powers, by its name or number. A unit may follow.
func (r Request) WithPower(column string) Request {
	r.power = strings.TrimSpace(column)
	return r
}

// findPower comes before the coordinates are chosen, so that its column is not taken for one.
func (c *chooser) findPower(wanted string) error {
	if wanted == "" {
		return nil
	}
	bare, given := cutNamedUnit(wanted)
	column, err := c.findFor("--power-column", wanted)
	if err != nil {
		bareNames := make([]string, len(c.Names))
		for i, name := range c.Names {
			bareNames[i], _ = cutNamedUnit(name)
		}
		if found := matching(bareNames, bare); len(found) == 1 && bare != "" {
			column = found[0]
		} else if column, err = c.findFor("--power-column", cmp.Or(bare, wanted)); err != nil {
			return err
		}
	}
	own := c.unitOfPower(column)
	if given.Name != "" && own.Name != "" && given != own {
		return text.Errorf(c.Header, "--power-column says %s, but %s is in %s", given.Name, c.Name(column), own.Name)
	}
	c.Power = &Power{column, cmp.Or(own, given)}
	if c.Power.Unit.Name == "" && column < len(c.Names) && brackets().MatchString(c.Names[column]) {
		c.warn("%s names none of the units dB, dBm, dBW, µW, mW, W and kW, so its plain numbers are read as ratios", c.Name(column))
	}
	return nil
}

func (p *Plan) unitOfPower(column int) (unit number.PowerUnit) {
	if column < len(p.Names) {
		_, unit = cutNamedUnit(p.Names[column])
	}
	if column < len(p.Units) {
		unit = cmp.Or(unit, number.UnitOfPower(p.Units[column]))
	}
	return unit
}

func (p *Plan) isPower(column int) bool { return p.Power != nil && p.Power.Column == column }

var (
	powerWords    = wordSet("power pwr txpower txpwr ptx eirp erp")
	receivedWords = wordSet("rx received rssi noise battery consumption")
)

// LikelyPower returns the name of an unused column that seems to hold the powers of senders, if any.
func (p *Plan) LikelyPower() string {
	for column, name := range p.Names {
		bare, unit := cutNamedUnit(name)
		words := splitWords(bare)
		has := func(set map[string]bool) bool {
			return slices.ContainsFunc(words, func(w string) bool { return set[w] })
		}
		if !has(powerWords) && (unit.Name == "" || !slices.Contains(words, "tx")) || has(receivedWords) || slices.Contains(p.Used(), column) {
			continue
		}
		if p.hasNumbers(column) {
			return name
		}
	}
	return ""
}

// hasNumbers also takes those with a unit of power.
func (p *Plan) hasNumbers(column int) bool {
	return slices.ContainsFunc(p.Data, func(row tabular.Row) bool {
		cell, _ := number.CutPowerUnit(row.Cell(column))
		_, ok := number.Loose(cell)
		return ok
	})
}
