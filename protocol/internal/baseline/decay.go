package protocol

import "math"

// decay floods in the style of Bar-Yehuda, Goldreich and Itai: all informed stations send with
// probability 2^-j, with j cycling through 1..⌈log ν⌉+1.
func decay(r *run) {
	cycle := int64(math.Ceil(r.logNu)) + 1
	p := flood(func(s *flooder) { s.Send(1, token{}) })
	p.Rhythm = func(round int64, _ Setup) float64 { return math.Ldexp(0.5, -int((round-1)%cycle)) }
	p.play(r)
}
