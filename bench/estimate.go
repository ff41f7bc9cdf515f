package bench

import (
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/machine"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/kernel"
)

// Estimate is a rough guess at what a run takes.
type Estimate struct {
	Bytes int64   // peak memory
	Cost  float64 // time on one core, in proportion to other specs'
}

// bytesPerRow is a guess at a position file's, on the short side.
const bytesPerRow = 20

// Estimate guesses what the run takes, without reading its files.
func (s Spec) Estimate() (Estimate, error) {
	if err := s.Validate(); err != nil {
		return Estimate{}, err
	}
	n, hops := s.N, float64(s.Hops)
	if s.Points != nil {
		n = s.Points.Len()
	} else if s.File != "" {
		file, err := text.OpenFile(s.File)
		if err != nil {
			return Estimate{}, err
		}
		file.Close()
		if info, err := os.Stat(s.File); err == nil {
			n = int(info.Size()/bytesPerRow) + 1
		}
	}
	degree := float64(n) / hops
	if s.File != "" || !slices.Contains(longLayouts, s.Layout) {
		hops, degree = 1+4*math.Pow(float64(n)/s.Density, 1/float64(s.Dim)), s.Density
	}
	logN := math.Log2(float64(n) + 2)
	colorings := 1.0
	switch s.builtIn() {
	case "nosbroadcast", "wakeup":
		colorings = hops / 4
	case "consensus":
		colorings = hops/2 + 5
	case "leader":
		colorings = hops + logN
	case "backoff": // everybody keeps listening, for rounds in proportion to the degree
		colorings = 1 + degree/4
	}
	cost := float64(n+1000) * logN * colorings
	if s.Fading != kernel.NoFading {
		cost *= 3
	}
	if s.mobility() != "none" { // each round has a price of its own
		cost *= 1 + 20/float64(max(1, s.MoveEvery))
	}
	if s.Reference {
		cost *= 1 + float64(n)/50
	}
	return Estimate{int64(s.bytesFor(n, s.Dim)), cost}, nil
}

func (s Spec) bytesFor(n, dim int) float64 {
	perStation := 130 + 35*float64(dim)
	switch s.builtIn() {
	case "sbroadcast", "coloring":
		if s.File == "" && s.Points == nil && huge.Releases { // then no garbage adds to the peak
			perStation = 80 + 25*float64(dim)
		}
	case "aloha", "decay":
	case "consensus", "leader":
		perStation += 230
	default:
		perStation += 100
	}
	if s.PowerColumn != "" || s.PowerSpread > 0 {
		perStation += 48
	}
	if s.mobility() != "none" { // the paths, and a second index
		perStation += 150 + 40*float64(dim)
	} else if s.Jammers != "" {
		perStation += 40 + 20*float64(dim)
	}
	if s.Events != "" || s.StopRate > 0 || s.Mobility == "trace" {
		perStation += 60
	}
	return 16<<20 + perStation*float64(n)
}

func (s Spec) checkMemory(n, dim int) error {
	if need, have := s.bytesFor(n, dim), float64(machine.Memory()); need > have {
		return usage.Errorf("%d stations would need about %s of memory, and there is only %s %s", n, amount(need), amount(have), machine.Where())
	}
	return nil
}

func amount(bytes float64) string {
	units := []string{"MiB", "GiB", "TiB", "PiB", "EiB", "ZiB"}
	for bytes /= 1 << 20; bytes >= 1000 && len(units) > 1; bytes /= 1024 {
		units = units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
