// Package pattern compiles a regular expression when it is first used. The readers have dozens, which would
// otherwise take a sixth of the program's start.
package pattern

import (
	"regexp"
	"sync"
)

// Lazy returns its expression, which must be valid.
type Lazy = func() *regexp.Regexp

// New returns the expression of some text.
func New(text string) Lazy {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(text) })
}
