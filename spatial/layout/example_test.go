package layout_test

import (
	"fmt"
	"log"

	"github.com/sinrsim/sinrsim/spatial/layout"
)

func ExampleGenerate() {
	spec := layout.DefaultSpec()
	spec.Kind, spec.N, spec.Hops = "chain", 6, 1
	points, err := layout.Generate(spec)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("x %.3f\ny %.3f\n", points.X, points.Y)
	// Output:
	// x [0.000 0.693 0.000 0.000 0.000 0.000]
	// y [0.000 0.000 0.346 0.173 0.087 0.043]
}
