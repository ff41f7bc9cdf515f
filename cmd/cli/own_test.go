package cli

import (
	"os"

	"github.com/sinrsim/sinrsim/protocol"
)

type station = protocol.Station[struct{}, struct{}]

// namesakes is a user's program whose protocols and parameters have the names of built-in ones.
func namesakes() {
	for name, parameter := range map[string]string{"alert": "alert-p", "aloha": "aloha-p", "consensus": "consensus-p", "max": "max-rounds"} {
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
