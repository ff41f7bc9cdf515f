package bench

import (
	"context"
	"fmt"
	"os"
	"runtime/pprof"
	"strings"
	"testing"
)

// BenchmarkRound reports the times that scenes.txt lists, and notes each in the file $TURNS.
// A scene without a time fails.
func BenchmarkRound(b *testing.B) {
	scenes, err := os.ReadFile("scenes.txt")
	if err != nil {
		b.Fatal(err)
	}
	for line := range strings.Lines(string(scenes)) {
		var name string
		var nanoseconds float64
		_, err := fmt.Sscan(line, &name, &nanoseconds)
		b.Run("scene="+name, func(b *testing.B) {
			if err != nil {
				b.Fatal("this scene is broken")
			}
			pprof.Do(context.Background(), pprof.Labels("stage", "spin"), func(context.Context) {
				for b.Loop() {
				}
			})
			b.ReportMetric(nanoseconds, "ns/op")
			if turns, err := os.OpenFile(os.Getenv("TURNS"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666); err == nil {
				fmt.Fprint(turns, nanoseconds, " ")
				turns.Close()
			}
		})
	}
}
