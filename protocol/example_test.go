package protocol_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
)

func ExampleNetwork_Run() {
	points := spatial.Points{X: []float64{0, 0.6, 1.2, 1.8}}
	network, err := protocol.NewNetwork(points, kernel.DefaultModel(), kernel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer network.Close()

	options := protocol.DefaultOptions()
	options.Protocol, options.Inputs, options.Nu = "consensus", []uint64{42, 7, 19, 88}, 1000
	outcome, err := network.Run(context.Background(), options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(outcome.Success, outcome.Stations.Decision)
	// Output: true [7 7 7 7]
}

func ExampleRegister() {
	// Each station repeats the message once, in the round after it first hears it.
	type station = protocol.Station[struct{}, string]
	repeat := func(s *station, text string) {
		fmt.Printf("station %d has %q after round %d\n", s.ID(), text, s.Round())
		s.Finish()
		s.Listen(false)
		s.Send(1, text)
		s.SetTimer(1)
	}
	protocol.Register("repeat-once", protocol.Handlers[struct{}, string]{
		Start: func(s *station) {
			if s.IsSource() {
				repeat(s, "hello")
			}
		},
		Hear:  repeat,
		Timer: (*station).Silence,
	})

	network, err := protocol.NewNetwork(spatial.Points{X: []float64{0, 0.6, 1.2}}, kernel.DefaultModel(), kernel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer network.Close()
	options := protocol.DefaultOptions()
	options.Protocol = "repeat-once"
	if _, err := network.Run(context.Background(), options); err != nil {
		log.Fatal(err)
	}
	// Output:
	// station 0 has "hello" after round 0
	// station 1 has "hello" after round 1
	// station 2 has "hello" after round 2
}

func ExampleStation_Level() {
	// Station 0 talks for 5 rounds. Station 1 is too far to hear it, but waits for the air to clear.
	type station = protocol.Station[struct{}, string]
	protocol.Register("listen-before-talk", protocol.Handlers[struct{}, string]{
		Start: func(s *station) {
			if s.SetTimer(1); s.ID() == 0 {
				s.Send(1, "hello")
				s.SetTimer(5)
			}
		},
		Timer: func(s *station) {
			switch level := s.Level(); {
			case level == protocol.NoLevel:
				s.Silence()
			case level >= 1:
				s.SetTimer(2)
			default:
				s.SetPower(8) // twice the range
				s.SendOnce(1, "my turn")
			}
		},
		Hear: func(s *station, text string) {
			fmt.Printf("station %d hears %q in round %d, %.1f dB over the noise\n", s.ID(), text, s.Round(), s.Strength())
		},
		Levels: true,
	})

	network, err := protocol.NewNetwork(spatial.Points{X: []float64{0, 1.25}}, kernel.DefaultModel(), kernel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer network.Close()
	options := protocol.DefaultOptions()
	options.Protocol = "listen-before-talk"
	if _, err := network.Run(context.Background(), options); err != nil {
		log.Fatal(err)
	}
	// Output: station 0 hears "my turn" in round 8, 6.1 dB over the noise
}
