package runner

import (
	"cmp"
	"math/big"
	"math/bits"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/base/random"
)

// Value is a whole number of 128 bits, with the arithmetic that protocol.Value does not show.
type Value struct{ High, Low uint64 }

// String returns the number in decimal.
func (v Value) String() string {
	if v.High == 0 {
		return strconv.FormatUint(v.Low, 10)
	}
	n := new(big.Int).SetUint64(v.High)
	return n.Lsh(n, 64).Add(n, new(big.Int).SetUint64(v.Low)).String()
}

// Compare is cmp.Compare for values.
func (v Value) Compare(w Value) int {
	return cmp.Or(cmp.Compare(v.High, w.High), cmp.Compare(v.Low, w.Low))
}

// BitLen returns the number of bits that the value needs.
func (v Value) BitLen() int {
	if v.High != 0 {
		return 64 + bits.Len64(v.High)
	}
	return bits.Len64(v.Low)
}

// WithBit returns the value with one bit set.
func (v Value) WithBit(bit int) Value {
	return Value{v.High | 1<<uint(bit-64), v.Low | 1<<bit}
}

// From returns the bits from the given one up, with the lower ones cleared.
func (v Value) From(bit int) Value {
	return Value{v.High &^ (1<<max(bit-64, 0) - 1), v.Low &^ (1<<bit - 1)}
}

// Cube returns n³, which must fit.
func Cube(n uint64) Value {
	squareHigh, squareLow := bits.Mul64(n, n)
	high, low := bits.Mul64(squareLow, n)
	return Value{high + squareHigh*n, low}
}

// DrawValue returns a uniform value from 0 to most.
func DrawValue(draws *random.Stream, most Value) Value {
	for length := most.BitLen(); ; {
		v := Value{draws.Uint64(), draws.Uint64()}
		excess := v.From(length)
		if v = (Value{v.High ^ excess.High, v.Low ^ excess.Low}); v.Compare(most) <= 0 {
			return v
		}
	}
}
