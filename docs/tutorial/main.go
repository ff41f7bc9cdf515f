// This program is sinrsim with one more protocol, fade.
package main

import (
	"os"

	"github.com/sinrsim/sinrsim/cmd/cli"
	"github.com/sinrsim/sinrsim/protocol"
)

type state struct {
	hops int     // from the source, along the way that the message took
	p    float64 // 0 until informed
}

type message struct{ hops int }

type station = protocol.Station[state, message]

// inform is what a station does when it gets the message.
func inform(s *station, hops int) {
	s.State.hops = hops
	s.SetColor(float64(hops)) // shows in --stations, --plot and --html
	s.Count("total_hops", float64(hops))
	s.Finish()
	s.Listen(false)
	fade(s)
}

// fade halves the station's probability, and starts again at 1/2 once that is below 1/ν.
func fade(s *station) {
	if s.State.p /= 2; s.State.p < 1/float64(s.Nu()) {
		s.State.p = 0.5
	}
	s.Send(s.State.p, message{s.State.hops})
	s.SetTimer(max(1, int64(s.Parameter("fade-period"))))
}

func init() {
	protocol.Register("fade", protocol.Handlers[state, message]{
		Start: func(s *station) {
			if s.IsSource() {
				inform(s, 0)
			}
		},
		Hear:  func(s *station, m message) { inform(s, m.hops+1) },
		Timer: fade,
		Parameters: []protocol.Parameter{
			{Name: "fade-period", Default: 16, Help: "rounds between two halvings"},
		},
	})
}

func main() { os.Exit(cli.Main()) }
