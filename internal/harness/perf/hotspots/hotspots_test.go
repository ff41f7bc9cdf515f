package hotspots

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/pprof/profile"
)

func TestWriteTime(t *testing.T) {
	p := &profile.Profile{SampleType: []*profile.ValueType{{Type: "samples"}, {Type: "cpu"}}}
	add := func(seconds int64, stage string, stack ...string) {
		location := &profile.Location{}
		for _, name := range stack {
			location.Line = append(location.Line, profile.Line{Function: &profile.Function{Name: "a/b/" + name}})
		}
		p.Sample = append(p.Sample, &profile.Sample{
			Value: []int64{1, seconds * 1e9}, Location: []*profile.Location{location},
			Label: map[string][]string{stageLabel: strings.Fields(stage)},
		})
	}
	add(6, "round", "k.sum", "k.walk", "k.walk", poolDrain, poolEach)
	add(2, "round", "k.walk", "k.walk", poolEach)
	add(1, "round", "runtime.Gosched", poolHelp)
	add(1, "", "k.sort[x/y.T]")

	var got strings.Builder
	if err := WriteTime(&got, p, 2); err != nil {
		t.Fatal(err)
	}
	const want = `CPU seconds   share  serial  waiting  stage       its busiest function
       9.00   90.0%   20.0%    10.0%  round       k.sum
       1.00   10.0%   10.0%     0.0%  (no stage)  k.sort[x/y.T]

CPU seconds   share  with callees  function
       6.00   60.0%         60.0%  k.sum
       2.00   20.0%         80.0%  k.walk
`
	if diff := cmp.Diff(want, got.String()); diff != "" {
		t.Error(diff)
	}
	if WriteMemory(&got, p, 2) == nil {
		t.Error("a CPU profile passed for a heap profile")
	}
}
