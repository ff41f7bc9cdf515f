package protocol

import (
	"math/big"
	"strconv"

	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Value is a whole number of 128 bits: an input of consensus, or a leader's id, for which 64
// bits are too few from ν = 2,642,246 on.
type Value struct{ High, Low uint64 }

// String returns the number in decimal.
func (v Value) String() string { return runner.Value(v).String() }

// MarshalJSON writes the value as a number with all its digits.
func (v Value) MarshalJSON() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(text []byte) error {
	n, ok := new(big.Int).SetString(string(text), 10)
	if !ok || n.Sign() < 0 || n.BitLen() > 128 {
		return &strconv.NumError{Func: "Value", Num: string(text), Err: strconv.ErrSyntax}
	}
	v.Low = n.Uint64()
	v.High = n.Rsh(n, 64).Uint64()
	return nil
}
