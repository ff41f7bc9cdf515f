package protocol

import (
	"math"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/spatial"
)

func heaviestColor(points spatial.Points, colors []float64, center int, radius float64) (heaviest float64) {
	counts := map[float64]float64{}
	for v, color := range colors {
		if (spatial.Euclidean{}).Distance(points.At(center), points.At(v)) <= radius {
			counts[color]++
			heaviest = max(heaviest, counts[color]*color)
		}
	}
	return heaviest
}

func TestAuditMatchesPlainSums(t *testing.T) {
	for _, kind := range []string{"clusters", "chain", "knots"} {
		points := generate(t, kind, 700, 4, 1)
		got := play(t, newNetwork(t, points, oneWorker), "coloring", quick)
		want, colors := Audit{Lemma2Min: math.Inf(1)}, map[float64]bool{}
		for v, color := range got.Stations.Color {
			colors[color] = true
			if total := heaviestColor(points, got.Stations.Color, v, 1); total > want.Lemma1Max {
				want.Lemma1Max, want.Lemma1Station = total, v
			}
			if total := heaviestColor(points, got.Stations.Color, v, 0.15); total < want.Lemma2Min {
				want.Lemma2Min, want.Lemma2Station = total, v
			}
		}
		want.Colors, want.Lemma2Ratio = len(colors), want.Lemma2Min/(2*got.Constants.PMax)
		if want.Holds = want.Lemma1Max <= 1 && want.Lemma2Ratio >= 0.25; *got.Audit != want || got.Success != want.Holds {
			t.Errorf("%s: got %+v, want %+v", kind, *got.Audit, want)
		}
	}
}

func TestAuditFailsOnKnotsWithoutPlayoff(t *testing.T) {
	network := newNetwork(t, generate(t, "knots", 16384, 16, 1), oneWorker)
	if got := play(t, network, "coloring"); !got.Success {
		t.Errorf("with the default constants: %s", got.Failure)
	}
	got := play(t, network, "coloring", func(o *Options) { o.Constants.PlayoffBoost = 1 })
	if got.Success || got.Audit.Lemma2Ratio >= 0.25 || got.Audit.Lemma2Station > 16 {
		t.Errorf("with c_ε = 1, a relay should break Lemma 2: %+v", got.Audit)
	}
}

func TestAuditFailsOnAStack(t *testing.T) {
	got := play(t, newNetwork(t, spatial.NewPoints(20_000, 2), oneWorker), "coloring", func(o *Options) { o.Constants.Repeats = 2 })
	if !strings.HasPrefix(got.Failure, "Lemma 1 fails") {
		t.Errorf("got %+v", got.Audit)
	}
}
