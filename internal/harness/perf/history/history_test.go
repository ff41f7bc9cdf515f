package history

import (
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/perf/compare"
	"github.com/sinrsim/sinrsim/internal/harness/perf/suite"
)

func TestThinKeepsBothEnds(t *testing.T) {
	commits := func(hashes string) (list []suite.Commit) {
		for _, hash := range hashes {
			list = append(list, suite.Commit{Hash: string(hash)})
		}
		return list
	}
	for limit, want := range map[int]string{2: "ag", 3: "adg", 6: "abcdeg", 7: "abcdefg", 20: "abcdefg"} {
		if got := Thin(commits("abcdefg"), limit); !slices.Equal(got, commits(want)) {
			t.Errorf("limit %d does not pick %s", limit, want)
		}
	}
}

func TestNoiseIsNotCalledSteady(t *testing.T) {
	commits := []suite.Commit{{Hash: "aaaaaaaa"}, {Hash: "bbbbbbbb"}}
	text := strings.Repeat("BenchmarkA 1 100 ns/op\nBenchmarkA 1 200 ns/op\n", 3)
	measured := []*suite.Measurement{{Commit: commits[0], Text: text}, {Commit: commits[1], Text: text}}
	h, err := New(commits, measured, compare.Rule{Threshold: 10, Alpha: 0.01})
	if err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	if h.Write(&got); !strings.Contains(got.String(), "noise could hide a step in 1 of 1") {
		t.Error(got.String())
	}
}
