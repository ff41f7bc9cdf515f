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
