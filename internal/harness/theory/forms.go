package main

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/sinrsim/sinrsim/kernel"
)

// tier is a Poisson process of senders of one power.
type tier struct {
	inRange float64 // πλ, the mean number within one range
	power   float64
}

// field is the senders of a round, and their radio.
type field struct {
	alpha, betaDB float64
	fading        kernel.Fading
	tiers         []tier
}

func (f field) beta() float64 { return math.Pow(10, f.betaDB/10) }

// moment returns Σ πλ·q^exponent over the tiers.
func (f field) moment(exponent float64) (sum float64) {
	for _, t := range f.tiers {
		sum += t.inRange * math.Pow(t.power, exponent)
	}
	return sum
}

func (f field) inRange() float64 { return f.moment(0) }

// beyond returns the mean gain of the senders outside a square around the listener, which a torus lacks.
func (f field) beyond(side float64) float64 {
	return f.moment(1) / math.Pi * 8 * quad.Fixed(func(angle float64) float64 {
		return math.Pow(side/2/math.Cos(angle), 2-f.alpha) / (f.alpha - 2)
	}, 0, math.Pi/4, 20, nil, 0)
}

// integral is what all the forms share: with δ = 2/α and Λ = Σ πλ·q^δ, it is
// Λ·∫ exp(−noise·v^(α/2) − rate·Λ·v) dv. Interference that is missing counts as less noise.
func (f field) integral(rate, missing float64) float64 {
	density, noise := f.moment(2/f.alpha), 1-f.beta()*missing
	return quad.Fixed(func(u float64) float64 {
		return math.Exp(-noise*math.Pow(u/rate/density, f.alpha/2) - u)
	}, 0, 50, 400, nil, 0) / rate
}

// anySender is the share of listeners that hear. As β ≥ 1, it is the mean number of senders heard.
func anySender(f field, missing float64) float64 {
	delta := 2 / f.alpha
	rate := math.Gamma(1-delta) * math.Pow(f.beta(), delta)
	if f.fading == kernel.NoFading { // which is like fading with fewer senders
		f.tiers = []tier{{f.moment(delta) / math.Gamma(1+delta), 1}}
	}
	return f.integral(rate*math.Gamma(1+delta), missing)
}

// nearestSender is the share that hear their nearest sender, under fading and with one tier.
func nearestSender(f field, missing float64) float64 {
	delta := 2 / f.alpha
	nearer := quad.Fixed(func(u float64) float64 { return 1 / (1 + math.Pow(u, f.alpha/2)) }, 0, math.Pow(f.beta(), -delta), 100, nil, 0)
	return f.integral(1+math.Pow(f.beta(), delta)*(math.Gamma(1-delta)*math.Gamma(1+delta)-nearer), missing)
}

// firstTier is the share that hear a sender of the first tier.
func firstTier(f field, missing float64) float64 {
	return anySender(f, missing) * f.tiers[0].inRange * math.Pow(f.tiers[0].power, 2/f.alpha) / f.moment(2/f.alpha)
}

// withoutNoise is what anySender tends to in a dense field, whatever its tiers.
func withoutNoise(f field) float64 {
	delta := 2 / f.alpha
	return math.Sin(math.Pi*delta) / (math.Pi * delta) / math.Pow(f.beta(), delta)
}
