package mobility_test

import (
	"fmt"

	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

func ExampleTrace_Paths() {
	// One station goes from 0 to 30 in 2 seconds, and a round takes half a second.
	trace := mobility.Trace{Waypoints: spatial.Points{X: []float64{0, 30}}, Times: []float64{0, 2}, Ends: []int{2}}
	paths, err := trace.Paths(0.5)
	if err != nil {
		panic(err)
	}
	points := spatial.NewPoints(paths.Len(), 1)
	for _, round := range []int64{1, 2, 5, 1000} {
		paths.At(round, points, 0, points.Len())
		fmt.Println(round, points.X)
	}
	// Output:
	// 1 [0]
	// 2 [7.5]
	// 5 [30]
	// 1000 [30]
}
