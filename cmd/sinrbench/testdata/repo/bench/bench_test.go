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
// A scene without a time fails. One with several takes the next at each run of this program.
func BenchmarkRound(b *testing.B) {
	scenes, err := os.ReadFile("scenes.txt")
	if err != nil {
		b.Fatal(err)
	}
	for line := range strings.Lines(string(scenes)) {
		name, times := strings.Fields(line)[0], strings.Fields(line)[1:]
		b.Run("scene="+name, func(b *testing.B) {
			if len(times) == 0 {
				b.Fatal("this scene is broken")
			}
			var nanoseconds float64
			fmt.Sscan(times[0], &nanoseconds)
			if len(times) > 1 {
				runs, _ := os.ReadFile(os.Args[0] + name)
				os.WriteFile(os.Args[0]+name, append(runs, '.'), 0o666)
				fmt.Sscan(times[len(runs)%len(times)], &nanoseconds)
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
