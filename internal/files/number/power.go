package number

import "strings"

// PowerUnit says what a power's number means. The zero value is a plain ratio.
type PowerUnit struct {
	Name       string
	Decibels   bool
	Milliwatts float64 // in one unit, or at 0 dB; 0 if the unit is relative
}

var powerUnits = map[string]PowerUnit{
	"db": {"dB", true, 0}, "dbm": {"dBm", true, 1}, "dbw": {"dBW", true, 1e3},
	"uw": {"µW", false, 1e-3}, "µw": {"µW", false, 1e-3}, "μw": {"µW", false, 1e-3},
	"mw": {"mW", false, 1}, "milliwatt": {"mW", false, 1}, "milliwatts": {"mW", false, 1},
	"w": {"W", false, 1e3}, "watt": {"W", false, 1e3}, "watts": {"W", false, 1e3}, "kw": {"kW", false, 1e6},
}

// UnitOfPower returns the unit that a word names, in any letter case.
func UnitOfPower(word string) PowerUnit {
	return powerUnits[strings.ToLower(strings.Trim(word, "()[] "))]
}

// CutPowerUnit splits a cell such as "20 dBm". It returns any other cell whole.
func CutPowerUnit(cell []byte) ([]byte, PowerUnit) {
	end := len(cell)
	for end > 0 && (cell[end-1] < '0' || cell[end-1] > '9') && cell[end-1] != '.' {
		end--
	}
	if end < len(cell) && end > 0 {
		if unit := UnitOfPower(strings.TrimSpace(string(cell[end:]))); unit.Name != "" {
			return cell[:end], unit
		}
	}
	return cell, PowerUnit{}
}
