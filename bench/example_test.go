package bench_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sinrsim/sinrsim/bench"
)

func ExampleRun() {
	spec := bench.DefaultSpec()
	spec.Layout, spec.N, spec.Audit = "knots", 2000, true
	result, err := bench.Run(context.Background(), spec, bench.Hooks{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d informed across %d hops; the lemmas hold: %v\n", result.Informed, result.Diameter, result.Audit.Holds)
	// Output: 2000 informed across 16 hops; the lemmas hold: true
}
