package protocol

import "cmp"

// aloha floods with one fixed probability, by default 1/Δ. It is at most 1/2, so that two neighbors
// do not send together for ever.
func aloha(r *run) {
	p := cmp.Or(r.options.AlohaP, 1/float64(max(2, r.measures.MaxDegree)))
	flood(func(s *flooder) { s.Send(p, token{}) }).play(r)
}
