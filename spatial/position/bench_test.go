package position

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"
)

func BenchmarkRead(b *testing.B) {
	for _, c := range []struct {
		name, head, row string // the row takes an id, x and y
		sizes           []int
	}{
		{"csv", "x,y\n", "%.17[2]g,%.17[3]g\n", []int{1e5, 1e6, 1e7}},
		{"csv-text-ids", "id,x,y\n", "n%d,%.17g,%.17g\n", []int{1e5, 1e6}},
		{"csv-degrees", "id,lat,lon\n", "%d,%.7f,%.7f\n", []int{1e6}},
		{"json", "", `{"id":%d,"x":%.17g,"y":%.17g}` + "\n", []int{1e5, 1e6}},
		{"tsplib", "NODE_COORD_SECTION\n", "%d %.17g %.17g\n", []int{1e6}},
		{"ns2", "", "$node_(%[1]d) set X_ %[2]f\n$node_(%[1]d) set Y_ %[3]f\n", []int{1e6}},
	} {
		for _, n := range c.sizes {
			b.Run(fmt.Sprintf("format=%s/n=%d", c.name, n), func(b *testing.B) {
				random, file := rand.New(rand.NewPCG(1, 2)), []byte(c.head)
				for i := range n {
					file = fmt.Appendf(file, c.row, i, 90*random.Float64(), 90*random.Float64())
				}
				b.SetBytes(int64(len(file)))
				b.ReportAllocs()
				for b.Loop() {
					if f, err := Read(bytes.NewReader(file), "f", Options{}); err != nil || f.Points.Len() != n {
						b.Fatal("not all stations were read: ", err)
					}
				}
			})
		}
	}
}
