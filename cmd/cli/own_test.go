package cli

import (
	"math"
	"os"

	"github.com/sinrsim/sinrsim/protocol"
)

type station = protocol.Station[struct{}, struct{}]

// namesakes is a user's program whose protocols and parameters have the names of built-in ones.
func namesakes() {
	for name, parameter := range map[string]string{"alert": "alert-p", "aloha": "aloha-p", "consensus": "consensus-p", "max": "max-rounds", "stop": "stop-rate"} {
		protocol.Register(name, protocol.Handlers[struct{}, struct{}]{
			Start: func(s *station) {
				s.Count("sum", s.Parameter(parameter))
				s.Finish()
			},
			Parameters: []protocol.Parameter{{Name: parameter, Default: 2}},
		})
	}
	os.Exit(Main())
}

// weigher is a user's program whose protocol passes two columns of the position file on.
func weigher() {
	type state [2]float64
	protocol.Register("weigh", protocol.Handlers[state, struct{}]{
		Start: func(s *protocol.Station[state, struct{}]) {
			*s.State = state{2 * s.Input("load"), s.Input("extra")}
			s.Finish()
		},
		Inputs: []protocol.Input{{Name: "load"}, {Name: "extra", Optional: true}},
		Outputs: []protocol.Output[state]{
			{Name: "twice", Value: func(s *state) float64 { return s[0] }}, {Name: "extra", Value: func(s *state) float64 { return s[1] }},
		},
		Counts: []string{"unraised"},
	})
	os.Exit(Main())
}

// relays is a user's program whose protocol takes D·log^k n rounds on knots by construction: only the
// relays send, each once, after a random wait of log^k n rounds on average.
func relays() {
	inform := func(s *station) {
		s.Finish()
		if s.Listen(false); s.Input("y") == 0 {
			s.SendOnce(math.Pow(math.Log2(float64(s.Nu())), -s.Parameter("relay-logs")), struct{}{})
		}
	}
	protocol.Register("relay", protocol.Handlers[struct{}, struct{}]{
		Start: func(s *station) {
			if s.IsSource() {
				inform(s)
			}
		},
		Hear:       func(s *station, _ struct{}) { inform(s) },
		Inputs:     []protocol.Input{{Name: "y"}},
		Parameters: []protocol.Parameter{{Name: "relay-logs", Default: 1}},
		Bound:      "diameter*log(n)",
	})
	os.Exit(Main())
}
