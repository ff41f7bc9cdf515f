package main

import (
	"io"
	"math"
	"testing"

	"github.com/sinrsim/sinrsim/kernel"
)

func TestTheClosedFormsGiveKnownValues(t *testing.T) {
	dense := twoTiers(6)
	dense.tiers = []tier{{1e3, 100}, {1e5, 1}}
	for _, c := range []struct{ got, want float64 }{
		{anySender(oneTier(3, kernel.NoFading)(0.96), 0), 0.32432},
		{anySender(oneTier(3, kernel.Rayleigh)(0.96), 0), 0.31455},
		{anySender(oneTier(4, kernel.Rayleigh)(0.96), 0), 0.43005},
		{nearestSender(oneTier(3, kernel.Rayleigh)(0.96), 0), 0.29338},
		{nearestSender(oneTier(4, kernel.Rayleigh)(1e5), 0), 1 / (1 + math.Pi/4)},
		{anySender(dense, 0), withoutNoise(dense)},
		{withoutNoise(twoTiers(0)), 2 / math.Pi},
		{oneTier(3, 0)(math.Pi).beyond(2), 4 * math.Sqrt2},
	} {
		if math.Abs(c.got-c.want) > 6e-6 {
			t.Errorf("got %.6f, want %.6f", c.got, c.want)
		}
	}
}

func TestSmallFieldsAgreeWithTheClosedForms(t *testing.T) {
	points, err := measure(6000, 12, 1)
	if err != nil {
		t.Fatal(err)
	}
	var squares, mean float64
	for _, p := range points {
		errors := (p.share - p.onTorus) / p.margin * 2.2 // standard errors, at 11 degrees of freedom
		squares, mean = squares+errors*errors/float64(len(points)), mean+errors/float64(len(points))
		if math.Abs(errors) > 5 || p.margin > p.share/4 {
			t.Errorf("%s at %g: %.4f ± %.4f, and the theory says %.4f", p.curve.name, p.x, p.share, p.margin, p.onTorus)
		}
	}
	if squares > 2.5 || math.Abs(mean) > 0.7 {
		t.Errorf("the points are off by %.2f standard errors on average, with a mean square of %.2f", mean, squares)
	}
	if err := drawFigure(io.Discard, points); err != nil {
		t.Error(err)
	}
}
