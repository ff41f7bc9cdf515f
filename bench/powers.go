package bench

import (
	"fmt"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial/position"
)

// maxSpread, in dB, keeps the powers between kernel.LeastPower and kernel.MostPower.
const maxSpread = 300

func (s Spec) validatePowers() error {
	switch {
	case !(s.PowerSpread >= 0 && s.PowerSpread <= maxSpread):
		return usage.Errorf("--power-spread must be a width from 0 to %d dB, not %g", maxSpread, s.PowerSpread)
	case s.PowerColumn != "" && (s.File == "" || s.Points != nil):
		return usage.Errorf("--power-column needs a position file; --power-spread generates powers")
	}
	return nil
}

// spreadPowers multiplies each station's power by a draw that is uniform in dB around 1.
func (s Spec) spreadPowers(file *position.File) error {
	if s.PowerSpread == 0 {
		return nil
	}
	if file.Powers == nil {
		file.Powers = slices.Repeat([]float64{1}, file.Points.Len())
	}
	draws := random.New(s.layout().Seed, "power")
	for i := range file.Powers {
		file.Powers[i] *= portable.Exp2(float64((draws.Float64() - 0.5) * s.PowerSpread * (math.Ln10 / math.Ln2 / 10)))
		if p := file.Powers[i]; p < kernel.LeastPower || p > kernel.MostPower {
			return usage.Errorf("--power-spread %g takes station %s more than 150 dB from the nominal power", s.PowerSpread, file.IDs.Text(i))
		}
	}
	return nil
}

// adviseOnPowers adds to the file's warnings what the user may have meant otherwise.
func (s Spec) adviseOnPowers(file *position.File) {
	name := text.Name(s.File)
	if file.LikelyPower != "" && s.PowerSpread == 0 {
		file.Warnings = append(file.Warnings, fmt.Sprintf("%s: %q is not used, so all stations have one power; to use it give --power-column %[2]q", name, file.LikelyPower))
	}
	if s.Power != 0 && s.Noise == 0 && !file.AbsolutePowers {
		file.Warnings = append(file.Warnings, name+": the powers are relative, so --power has no effect without --noise")
	}
}

// unequalPowers returns nil for powers that are all nominal, which spares a run their cost.
func unequalPowers(powers []float64) []float64 {
	if slices.ContainsFunc(powers, func(p float64) bool { return p != 1 }) {
		return powers
	}
	return nil
}

// Radio is the part of a Description that says how the radio differs from the paper's. It is empty
// if it does not.
type Radio struct {
	Fading      string   `json:"fading,omitempty"`
	PowerColumn string   `json:"power_column,omitempty"`
	PowerSpread float64  `json:"power_spread,omitempty"`
	LeastPower  *float64 `json:"power_min_db,omitempty"` // over the nominal power
	MostPower   *float64 `json:"power_max_db,omitempty"`
	// Weak counts the stations whose power alone does not carry as far as the graph's edges.
	Weak int `json:"weak_stations,omitempty"`
}

func (s *Site) radio() Radio {
	r := Radio{PowerColumn: s.spec.PowerColumn, PowerSpread: s.spec.PowerSpread}
	if s.Powers != nil {
		decibels := func(ratio float64) *float64 {
			return new(math.Round(portable.Log2(ratio)*(1e7*math.Ln2/math.Ln10)) / 1e6)
		}
		r.LeastPower, r.MostPower = decibels(slices.Min(s.Powers)), decibels(slices.Max(s.Powers))
		enough := portable.Pow(1-s.Model.Epsilon, s.Model.Alpha)
		for _, power := range s.Powers {
			if power < enough {
				r.Weak++
			}
		}
	}
	if s.Model.Fading != kernel.NoFading {
		r.Fading = s.Model.Fading.String()
	}
	return r
}

// Round returns the kernel's round of some number, with the site's powers and the spec's seed.
func (s *Site) Round(number int64, senders []int) kernel.Round {
	return kernel.Round{Senders: senders, Powers: s.Powers, Jammers: s.Changes.Jammers, Seed: s.spec.Seed, Number: number}
}
