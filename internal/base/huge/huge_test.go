package huge

import (
	"bytes"
	"testing"
)

func TestReleaseSparesTheNeighbors(t *testing.T) {
	const from, to = 100, 2*pageSize + 101
	memory := bytes.Repeat([]byte{1}, 3*pageSize)
	Release(memory[from:to:to])
	if bytes.Contains(memory[:from], []byte{0}) || bytes.Contains(memory[to:], []byte{0}) {
		t.Error("memory beside the array was released")
	}
	if Releases && memory[pageSize] != 0 {
		t.Error("the array was kept")
	}
}

func TestGrowKeepsTheContents(t *testing.T) {
	var got, want []byte
	for length := 1; length < pageSize; length *= 3 {
		more := bytes.Repeat([]byte{byte(length)}, length)
		if got = Grow(got, length); cap(got) < len(got)+length {
			t.Fatalf("there is no room for %d more", length)
		}
		if got, want = append(got, more...), append(want, more...); !bytes.Equal(got, want) {
			t.Fatalf("the contents changed at %d", len(want))
		}
	}
}

func TestPrefetchTakesAnyIndex(t *testing.T) {
	s := []byte{1, 2}
	Prefetch(s, []int32{-1 << 31, -1, 0, 2, 1<<31 - 1})
	Prefetch([]int64(nil), []int32{5})
	PrefetchFirst(s, 1<<20)
	PrefetchFirst([]int64(nil), 8)
	if Prefetch(s, nil); !bytes.Equal(s, []byte{1, 2}) {
		t.Error("a prefetch wrote")
	}
}
