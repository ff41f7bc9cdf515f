// Package usage marks the errors that the user can mend: a bad flag, value or input file.
// The commands exit with status 2 on them.
package usage

import (
	"errors"
	"fmt"
)

type mistake struct{ error }

func (m mistake) Unwrap() error { return m.error }

// Errorf is fmt.Errorf for a user's mistake.
func Errorf(format string, args ...any) error { return mistake{fmt.Errorf(format, args...)} }

// Wrap marks err as a user's mistake. It returns nil for nil.
func Wrap(err error) error {
	if err == nil {
		return nil
	}
	return mistake{err}
}

// Is reports whether err is or wraps a user's mistake.
func Is(err error) bool { return errors.As(err, new(mistake)) }
