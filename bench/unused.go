package bench

import (
	"fmt"
	"maps"
	"slices"

	"github.com/sinrsim/sinrsim/protocol"
)

var (
	longLayouts     = []string{"strip", "chain", "knots", "trap"} // their size is in hops, not by density
	wakingProtocols = []string{"wakeup", "wakeup-colored", "alert", "consensus"}
	colorProtocols  = append([]string{"coloring", "sbroadcast", "sbroadcast-uncolored", "nosbroadcast", "nosbroadcast-retire", "leader"}, wakingProtocols...)
)

// unused tells of settings that have no effect. They are no error, because a sweep may cross one
// with layouts or protocols of which only some use it.
type unused []string

func (u *unused) check(flag string, given, used bool, by string) {
	if given && !used {
		*u = append(*u, fmt.Sprintf("%s has no effect with %s", flag, by))
	}
}

// unusedBySite is for every command that has stations, also one without a protocol.
func (s Spec) unusedBySite() (warnings unused) {
	d, check := DefaultSpec(), warnings.check
	layout, long := "--layout "+s.Layout, slices.Contains(longLayouts, s.Layout)
	check("--density", s.Density != d.Density, !long, layout)
	check("--hops", s.Hops != d.Hops, long, layout)
	check("--ratio", s.Ratio != 0, s.Layout == "chain", layout)
	check("--loss", s.LossRatio != d.LossRatio, s.Noise != 0, "no --power and --noise")
	check("--groups", s.Groups != "", s.Layout == "trap", layout)
	check("--every", s.Every != 0, s.Layout == "trap", layout)
	moving := "--mobility " + s.mobility()
	check("--speed", s.Speed != nil, s.movesAtRandom(), moving)
	check("--pause", s.Pause.High != 0, s.movesAtRandom(), moving)
	check("--move-every", s.MoveEvery > 1, s.mobility() != "none", moving)
	check("--round-time", s.RoundTime != 0, s.Mobility == "trace", moving)
	check("--start-rate", s.StartRate != 0, s.StopRate != 0 || s.Events != "", "no --stop-rate or --events")
	return warnings
}

func (s Spec) unusedByProtocol() (warnings unused) {
	d, check, name := DefaultSpec(), warnings.check, "--protocol "+s.Protocol
	check("--wake", s.Wake != d.Wake, s.takesWakings(), name)
	check("--max-input", s.MaxInput != 0, s.builtIn() == "consensus", name)
	check("--retire-after", s.RetireAfter != d.RetireAfter, s.builtIn() == "nosbroadcast-retire", name)
	check("--aloha-p", s.AlohaP != 0, s.builtIn() == "aloha", name)
	check("--knockout-p", s.KnockoutP != 0, s.builtIn() == "knockout", name)
	check("--knockout-epoch", s.KnockoutEpoch != 0, s.builtIn() == "knockout", name)
	check("--to-the-end", s.ToTheEnd, slices.Contains(colorProtocols, s.builtIn()), name)
	check("--constants", s.ConstantSet == protocol.SafeConstants, slices.Contains(colorProtocols, s.builtIn()), name)
	check("--degree-bound", s.DegreeBound != 0, s.builtIn() == "", name)
	check("a constant of the coloring", s.Constants != protocol.Constants{}, slices.Contains(colorProtocols, s.builtIn()), name)
	for _, parameter := range slices.Sorted(maps.Keys(s.Parameters)) {
		check("--"+parameter, true, !s.isAnothers(parameter), name)
	}
	return warnings
}

func (s Spec) takesWakings() bool {
	return s.builtIn() == "" || slices.Contains(wakingProtocols, s.builtIn())
}

// isAnothers reports whether a parameter belongs to another protocol than the spec's.
func (s Spec) isAnothers(parameter string) bool {
	declares := func(name string) bool {
		return slices.ContainsFunc(protocol.Parameters(name), func(p protocol.Parameter) bool { return p.Name == parameter })
	}
	return !declares(s.Protocol) && slices.ContainsFunc(protocol.Names(), declares)
}
