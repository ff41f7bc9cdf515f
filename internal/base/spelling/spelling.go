// Package spelling finds what a mistyped name was meant to be.
package spelling

import (
	"math"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the known name that takes the fewest edits to reach from name. An edit of
// case alone only breaks ties.
func Nearest(name string, known []string) string {
	best, least := "", math.MaxInt
	for _, k := range known {
		edits := 100*levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(k)) + levenshtein.ComputeDistance(name, k)
		if edits < least {
			best, least = k, edits
		}
	}
	return best
}
