package spatial_test

import (
	"fmt"

	"github.com/sinrsim/sinrsim/spatial"
)

func Example() {
	meters := spatial.Points{X: []float64{0, 30}, Y: []float64{0, 40}}
	points := meters.InUnits(10) // a radio range of 10 m
	torus := spatial.Torus{Period: spatial.Point{0, 4}}
	for _, metric := range []spatial.Metric{spatial.Euclidean{}, spatial.Manhattan{}, spatial.Chebyshev{}, torus} {
		fmt.Println(metric.Name(), metric.Distance(points.At(0), points.At(1)))
	}
	// Output:
	// euclidean 5
	// manhattan 7
	// chebyshev 4
	// torus 3
}
