package kernel

import (
	"fmt"
	"math"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/spatial"
)

// Model is the radio model.
type Model struct {
	Alpha   float64        // the path-loss exponent, above 0
	Beta    float64        // the least ratio of signal to interference plus noise, at least 1
	Epsilon float64        // the communication graph joins stations within 1−Epsilon
	Metric  spatial.Metric // nil means Euclidean
	Fading  Fading
	// NoNoise drops the noise, so that only interference limits a signal. Levels are then undefined, and
	// protocols do not run.
	NoNoise bool
}

// Fading says how a link's gain varies around its mean.
type Fading int

const (
	// NoFading is the paper's model.
	NoFading Fading = iota
	// Rayleigh multiplies each gain by its own Exp(1) draw, anew in each round.
	Rayleigh
)

// String returns "none" or "rayleigh".
func (f Fading) String() string {
	switch f {
	case NoFading:
		return "none"
	case Rayleigh:
		return "rayleigh"
	}
	return fmt.Sprintf("Fading(%d)", int(f))
}

// maxBeta is 150 dB, and keeps β well inside float32.
const maxBeta = 1e15

// DefaultModel returns α = 3, β = 1 and ε = 0.3 in Euclidean space.
func DefaultModel() Model { return Model{Alpha: 3, Beta: 1, Epsilon: 0.3, Metric: spatial.Euclidean{}} }

// Validate reports why the model cannot be simulated, if so.
func (m Model) Validate() error {
	switch {
	case !(m.Alpha > 0) || math.IsInf(m.Alpha, 1):
		return usage.Errorf("alpha must be a number above 0, not %g", m.Alpha)
	case m.Beta < 1:
		return usage.Errorf("beta must be at least 1 (0 dB), not %g: below that a station could hear several senders at once, which the model excludes", m.Beta)
	case !(m.Beta <= maxBeta):
		return usage.Errorf("beta must be a number up to %g, not %g", maxBeta, m.Beta)
	case !(m.Epsilon >= 0 && m.Epsilon < 1):
		return usage.Errorf("epsilon must be at least 0 and below 1, not %g", m.Epsilon)
	case m.Fading != NoFading && m.Fading != Rayleigh:
		return usage.Errorf("the fading must be none or rayleigh, not %v", m.Fading)
	}
	return nil
}

func (m Model) law() rule.Law {
	if m.Metric == nil {
		m.Metric = spatial.Euclidean{}
	}
	return rule.Law{Alpha: m.Alpha, Beta: m.Beta, Metric: m.Metric, Fading: m.Fading == Rayleigh, NoNoise: m.NoNoise}
}
