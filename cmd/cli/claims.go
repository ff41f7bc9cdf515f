package cli

import (
	"github.com/sinrsim/sinrsim/internal/study/law"
	"github.com/sinrsim/sinrsim/internal/study/report"
	"github.com/sinrsim/sinrsim/protocol"
)

const (
	scheduleCaveat = "A schedule fixes this length, so it is no evidence for the bound. The evidence is that runs succeed."
	spreadCaveat   = "A factor log n is built into the spread probability."
)

// lemmas hold for every coloring.
var lemmas = []law.Claim{
	{Of: "lemma1_max", Law: "1", Caveat: "Lemma 1 bounds this total from above by a constant."},
	{Of: "1/lemma2_min", Law: "1", Caveat: "Lemma 2 bounds its total from below by a constant, so the reciprocal must not grow."},
}

// claimsOf returns a protocol's bound on its rounds, and then those on their parts.
func claimsOf(name string) []law.Claim {
	d := protocol.Describe(name)
	if d.Bound == "" {
		return nil
	}
	fixed := func(of, bound string) law.Claim {
		return law.Claim{Of: of, Law: bound, Caveat: scheduleCaveat, Fixed: true}
	}
	total, spread := law.Claim{Of: "rounds", Law: d.Bound}, law.Claim{Of: "spread_rounds", Law: d.Bound, Caveat: spreadCaveat}
	coloring := fixed("coloring_rounds", "log(n)^2")
	if d.Registered {
		return []law.Claim{total}
	}
	switch name {
	case "sbroadcast":
		return []law.Claim{total, spread, coloring}
	case "wakeup-colored": // most of the total is the wait for a slot
		return []law.Claim{fixed(total.Of, d.Bound), spread, coloring}
	case "alert":
		return []law.Claim{fixed(total.Of, d.Bound), fixed(spread.Of, d.Bound), coloring}
	case "coloring":
		return []law.Claim{fixed(total.Of, d.Bound), coloring}
	}
	// The others are made of phases, each a coloring and a window.
	return []law.Claim{fixed(total.Of, d.Bound), fixed(spread.Of, d.Bound), fixed(coloring.Of, d.Bound)}
}

func allClaims() report.Claims {
	claims := report.Claims{"": lemmas}
	for _, name := range protocol.Names() {
		claims[name] = claimsOf(name)
	}
	return claims
}
