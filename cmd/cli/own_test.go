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
