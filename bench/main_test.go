package bench_test

import (
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/perf/results"
)

func TestMain(m *testing.M) { results.Main(m) }
