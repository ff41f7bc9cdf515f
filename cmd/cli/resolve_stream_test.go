package cli

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A program that waited for more input would hang this test until its deadline.
func TestAStreamAnswersEachRoundBeforeTheNext(t *testing.T) {
	file := filepath.Join(t.TempDir(), "line.csv")
	os.WriteFile(file, []byte("id,x\na,0\n4,0.5\nfar,9\n"), 0o666)
	for flags, answers := range map[string][]string{
		"--stream":          {`{"round":1,"heard":[[4,"a"]]}`, `{"round":2,"heard":[]}`, `{"round":3,"heard":[["a",4]]}`},
		"--stream --levels": {`{"round":1,"levels":[[4,9],["far",0]]}`, `{"round":2,"levels":[["a",0],[4,0],["far",0]]}`, `{"round":3,"levels":[["a",9]]}`},
		"--stream --count":  {`{"round":1,"heard":1}`, `{"round":2,"heard":0}`, `{"round":3,"heard":1}`},
	} {
		cmd := exec.CommandContext(t.Context(), "sinrsim", append([]string{"resolve", file}, strings.Fields(flags)...)...)
		in, _ := cmd.StdinPipe()
		out, _ := cmd.StdoutPipe()
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		lines := bufio.NewScanner(out)
		for i, round := range []string{"a\n", "\n", "4 far\r\n"} {
			if io.WriteString(in, round); !lines.Scan() || lines.Text() != answers[i] {
				t.Fatalf("%s: got %s, want %s", flags, lines.Text(), answers[i])
			}
		}
		if in.Close(); lines.Scan() || cmd.Wait() != nil {
			t.Errorf("%s: the end of the input gave %q and %v", flags, lines.Text(), cmd.ProcessState)
		}
	}
}

func framed(parts ...any) (frames []byte) {
	for _, part := range parts {
		frames, _ = binary.Append(frames, binary.LittleEndian, part)
	}
	return frames
}

func TestBinaryFrames(t *testing.T) {
	points := framed([]int32{3, 2}, []float64{0, 0, 0}, []float64{0, 1, -1.5})
	for name, c := range map[string]struct {
		in, out []byte
		status  int
	}{
		"two rounds":        {framed(points, int64(1), []int32{0, 1, 0}, int64(2), []int32{0, 0}), framed([]int32{3}, []int32{2, 1, 2, 0, 0}, []int32{0}), 0},
		"a weak sender":     {framed(points, int64(1), []int32{2, 1, 0}, 0.2), framed([]int32{3}, []int32{1, 1, 0}), 0},
		"levels":            {framed(points, int64(1), []int32{1, 1, 0}), framed([]int32{3, 3}, []int16{-1, 9, 5}), 0},
		"no such sender":    {framed(points, int64(1), []int32{2, 1, 7}, 1.0), framed([]int32{3, -36}, []byte("sender 7 is not among the 3 stations")), 0},
		"no such option":    {framed(points, int64(1), []int32{5, 0}), framed([]int32{3}), 2},
		"channels":          {framed(points, int64(1), []int32{8, 1, 0, 4, 0, 4}), framed([]int32{3}, []int32{1, 2, 0}), 0},
		"a move":            {framed(points, int64(0), []int32{16, 0, 3, 2}, []float64{0, 0, 0, 0, 3, 1}, int64(1), []int32{0, 1, 0}), framed([]int32{3, 0}, []int32{1, 2, 0}), 0},
		"a move that sends": {framed(points, int64(0), []int32{16, 1, 0}, points), framed([]int32{3}), 2},
		"half the channels": {framed(points, int64(1), []int32{8, 0, 4}), framed([]int32{3}), 2},
		"links decode":      {framed(points, int64(1), []int32{4, 0, 1, 2, 1, 0}, 0.0, []int32{0, 0, 1, 2}, 5.0), framed([]int32{3, 2}, []byte{1, 0}), 0},
		"no such query":     {framed(points, int64(1), []int32{4, 0, 4, 0, 0, 0}, 0.1), framed([]int32{3}), 2},
		"too many links":    {framed(points, int64(1), []int32{4, 0, 0, 1<<28 + 1, 0, 0}, 0.1), framed([]int32{3}), 2},
		"promised links":    {framed(points, int64(1), []int32{4, 0, 0, 1 << 28, 0, 0}, 0.1), framed([]int32{3}), 2},
		"half the powers":   {framed(points, int64(1), []int32{2, 2, 0, 1}, 1.0), framed([]int32{3}), 2},
		"half a round":      {framed(points, int64(1), []int32{0, 2, 0}), framed([]int32{3}), 2},
		"more than all":     {framed(points, int64(1), []int32{0, 4, 0, 1, 2, 1}), framed([]int32{3, -24}, []byte("sender 1 is listed twice")), 0},
		"far too many":      {framed(points, int64(1), []int32{0, fewSenders + 1}, make([]int32, fewSenders+1)), framed([]int32{3}), 2},
		"half a count":      {framed(points, int16(1)), framed([]int32{3}), 2},
		"half the points":   {points[:30], nil, 2},
		"four axes":         {framed([]int32{1, 4}, make([]float64, 4)), nil, 2},
	} {
		cmd := exec.Command("sinrsim", "resolve", "-", "--range", "2", "--stream", "--binary")
		cmd.Stdin = bytes.NewReader(c.in)
		if out, _ := cmd.Output(); !bytes.Equal(out, c.out) || cmd.ProcessState.ExitCode() != c.status {
			t.Errorf("%s: got %v and %v, want %v and status %d", name, out, cmd.ProcessState, c.out, c.status)
		}
	}
}
