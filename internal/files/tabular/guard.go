package tabular

import (
	"strconv"
	"strings"
)

// NeedsGuard reports whether a spreadsheet would run a cell as a formula. A writer then puts an
// apostrophe before it, which this package takes off again. A cell that looks guarded needs one too.
func NeedsGuard[T string | []byte](cell T) bool {
	at := 0
	for at < len(cell) && strings.IndexByte("' \t\r\n", cell[at]) >= 0 {
		at++
	}
	if at == len(cell) || strings.IndexByte("=+-@", cell[at]) < 0 {
		return false
	}
	_, err := strconv.ParseFloat(string(cell[at:]), 64)
	return err != nil
}

// Unguard takes off the apostrophe before a cell that needs a guard.
func Unguard[T string | []byte](cell T) T {
	if len(cell) > 0 && cell[0] == '\'' && NeedsGuard(cell[1:]) {
		return cell[1:]
	}
	return cell
}
