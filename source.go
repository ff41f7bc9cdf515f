// Package sinrsim has no API: see kernel, protocol, bench and cmd/cli. It gives cmd/sinrsim its own
// source, by which a sweep knows that two builds are the same code.
package sinrsim

import (
	"embed"

	"github.com/sinrsim/sinrsim/internal/base/program"
)

// Whole folders would bring along test data, and whatever was built or profiled in them.
//
//go:embed go.mod bench/[a-z]*.go kernel/[a-z]*.go
//go:embed cmd/cli/[a-z]*.go cmd/internal/*/[a-z]*.go cmd/sinrsim/[a-z]*.go
//go:embed protocol/[a-z]*.go protocol/internal/*/[a-z]*.go
//go:embed spatial/[a-z]*.go spatial/*/[a-z]*.go spatial/*/internal/*/[a-z]*.go
//go:embed internal/base/*/[a-z]*.go internal/base/huge/[a-z]*.s internal/files/*/[a-z]*.go internal/kernel/*/[a-z]*.go
//go:embed internal/simd/[a-z]*.go internal/simd/[a-z]*.s internal/spatial/*/[a-z]*.go
//go:embed internal/study/*/[a-z]*.go internal/study/sweep/child/[a-z]*.go internal/study/report/page.html
//go:embed internal/view/*/[a-z]*.go internal/view/replay/web
var source embed.FS

func init() { program.Source = source }
