package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Whatever the dialect, and whatever text stands beside them, the cells come back as they were.
func TestRandomDialects(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	for range 500 {
		delimiter, mark := pick(",", ";", "\t", " "), pick(".", ",")
		var file strings.Builder
		file.WriteString(pick("", "", "Runs\n", "Runs of 3 May, 2024\n\n", "# a note\n"))
		w := csv.NewWriter(&file)
		w.Comma = rune(delimiter[0])
		w.Write([]string{"note", "n", "y"}) // a builder does not fail
		var notes []string
		var ys []float64
		for i := range 2 + random.IntN(8) {
			note := pick("Lab 1", "a;b", "a, b", "1 2 3", "a | b", "10.0.0.1", "say \"hi\"", "=a", "it's", "two\nlines", "5 %")
			y := float64(random.IntN(1e6)) + 0.25
			w.Write([]string{Guard(note), strconv.Itoa(i * i), strings.Replace(fmt.Sprint(y), ".", mark, 1)})
			notes, ys = append(notes, note), append(ys, y)
		}
		w.Flush()
		table, err := Read(strings.NewReader(file.String()), "t.csv", "y")
		if err != nil {
			t.Errorf("%q: %v", file.String(), err)
			continue
		}
		if got, err := table.Numbers("y"); !slices.Equal(got, ys) || !slices.Equal(table.Texts("note"), notes) {
			t.Errorf("%q: got %v, %v", file.String(), table.Rows, err)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	random, file := rand.New(rand.NewPCG(1, 2)), []byte("protocol,n,seed,rounds\n")
	for i := range 1_000_000 {
		file = fmt.Appendf(file, "decay,%d,%d,%d\n", 1<<(8+i%10), i, random.IntN(1e5))
	}
	b.SetBytes(int64(len(file)))
	for b.Loop() {
		if _, err := Read(bytes.NewReader(file), "t.csv"); err != nil {
			b.Fatal(err)
		}
	}
}
