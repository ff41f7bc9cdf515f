package kernel_test

import (
	"fmt"
	"log"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

func ExampleResolver() {
	points := spatial.Points{X: []float64{0, 0.9, 2, 2.2}}
	resolver, err := kernel.NewResolver(points, kernel.DefaultModel(), kernel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer resolver.Close()

	// Station 2 is out of station 1's range, and still drowns station 0 there.
	for _, senders := range [][]int{{0}, {0, 2}} {
		receptions, err := resolver.Resolve(senders)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%+v\n", receptions)
	}
	// Output:
	// [{Receiver:1 Sender:0}]
	// [{Receiver:3 Sender:2}]
}
