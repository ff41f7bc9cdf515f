package law

import "strings"

// Claim says that a column of a protocol's results stays within a law.
type Claim struct {
	Of, Law string
	// Caveat says what the law has by construction, and Fixed that a schedule sets all or nearly all of the column.
	Caveat string
	Fixed  bool
}

// Typeset writes a law with raised squares and cubes, and dots for products.
func Typeset(law string) string {
	if law == "1" {
		return "a constant"
	}
	for digit, raised := range map[string]string{"2": "²", "3": "³"} {
		for _, next := range []string{" ", "*", "/"} {
			law = strings.TrimSpace(strings.ReplaceAll(law+" ", "^"+digit+next, raised+next))
		}
	}
	return strings.ReplaceAll(law, "*", "·")
}
