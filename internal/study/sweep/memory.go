package sweep

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/machine"
	"github.com/sinrsim/sinrsim/internal/base/pattern"
)

// Bytes is an amount of memory, and a flag's value.
type Bytes int64

const units = "KMGT"

var amount = pattern.New(`^(\d+\.?\d*) ?([KMGT])(I?B)?$`)

// Set reads an amount such as 512M or 1.5GB. Units are powers of 1024, as Slurm's are.
func (b *Bytes) Set(text string) error {
	if parts := amount().FindStringSubmatch(strings.ToUpper(text)); parts != nil {
		number, _ := strconv.ParseFloat(parts[1], 64)
		if bytes := math.Ldexp(number, 10*(1+strings.Index(units, parts[2]))); bytes >= 1 && bytes < 1<<60 {
			*b = Bytes(bytes)
			return nil
		}
	}
	return errors.New("expected an amount with its unit, such as 512M or 8G")
}

func (b Bytes) String() string {
	if b == 0 {
		return "0"
	}
	number, unit := float64(b)/1024, 0
	for ; number >= 1000 && unit < len(units)-1; unit++ {
		number /= 1024
	}
	return strconv.FormatFloat(math.Round(number*10)/10, 'f', -1, 64) + units[unit:unit+1]
}

// Type names the flag's kind of value.
func (Bytes) Type() string { return "size" }

// DefaultMemory is three quarters of what the machine, its container or the Slurm job allows.
func DefaultMemory() Bytes { return Bytes(machine.Memory() / 4 * 3) }
