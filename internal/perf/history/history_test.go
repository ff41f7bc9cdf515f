package history

import (
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/perf/suite"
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
