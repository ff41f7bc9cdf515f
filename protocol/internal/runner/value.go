package protocol

import (
	"cmp"
	"math/big"
	"math/bits"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/base/random"
)

// Value is a whole number of 128 bits: an input of consensus, or a leader's id, for which 64
// bits are too few from ν = 2,642,246 on.
type Value struct{ High, Low uint64 }

// String returns the number in decimal.
func (v Value) String() string {
	if v.High == 0 {
		return strconv.FormatUint(v.Low, 10)
	}
	n := new(big.Int).SetUint64(v.High)
	return n.Lsh(n, 64).Add(n, new(big.Int).SetUint64(v.Low)).String()
}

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

func (v Value) compare(w Value) int {
	return cmp.Or(cmp.Compare(v.High, w.High), cmp.Compare(v.Low, w.Low))
}

func (v Value) bitLen() int {
	if v.High != 0 {
		return 64 + bits.Len64(v.High)
	}
	return bits.Len64(v.Low)
}

func (v Value) withBit(bit int) Value {
	return Value{v.High | 1<<uint(bit-64), v.Low | 1<<bit}
}

// from returns the bits from the given one up, with the lower ones cleared.
func (v Value) from(bit int) Value {
	return Value{v.High &^ (1<<max(bit-64, 0) - 1), v.Low &^ (1<<bit - 1)}
}

func cube(n uint64) Value {
	squareHigh, squareLow := bits.Mul64(n, n)
	high, low := bits.Mul64(squareLow, n)
	return Value{high + squareHigh*n, low}
}

// drawValue returns a uniform value from 0 to most.
func drawValue(draws *random.Stream, most Value) Value {
	for length := most.bitLen(); ; {
		v := Value{draws.Uint64(), draws.Uint64()}
		excess := v.from(length)
		if v = (Value{v.High ^ excess.High, v.Low ^ excess.Low}); v.compare(most) <= 0 {
			return v
		}
	}
}
