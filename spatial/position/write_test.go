package position

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

func idsOf(t testing.TB, texts ...string) IDs {
	var ids IDs
	for _, id := range texts {
		ids.add([]byte(id))
	}
	if _, _, repeated := ids.index(); repeated {
		t.Fatalf("a repeat in %q", texts)
	}
	return ids
}

var idSets = [][]string{
	nil,
	{"1", "2", "3", "4"},
	{"5", "6", "-3", "999999999999999999"},
	{"1", "2", "007", "-0"},
	{"#a", "b,\"c\"", "x\ny", "é <東>;"},
	{"x", "y", "lat", "'q'"},
	{"=a+b", "@SUM(A,B)", "'=a+b", "-gate'"},
}

func TestIDs(t *testing.T) {
	for _, texts := range idSets[1:] {
		ids := idsOf(t, texts...)
		for i, id := range texts {
			if got, ok := ids.Find(id); !ok || got != i || ids.Text(i) != id || string(ids.AppendText(nil, i)) != id {
				t.Errorf("%q: found %d, %t; its text is %q", id, got, ok, ids.Text(i))
			}
			decoder := json.NewDecoder(strings.NewReader(string(ids.AppendJSON(nil, i))))
			decoder.UseNumber()
			var value any
			check(t, decoder.Decode(&value))
			_, isNumber := value.(json.Number)
			if wantNumber := strings.Trim(id, "-123456789") == ""; fmt.Sprint(value) != id || isNumber != wantNumber {
				t.Errorf("%q in JSON is %#v", id, value)
			}
		}
		for _, absent := range []string{"", "0", "01", "7", "-", "1.0", "99999999999999999999"} {
			if _, ok := ids.Find(absent); ok {
				t.Errorf("found %q among %q", absent, texts)
			}
		}
		if allocations := testing.AllocsPerRun(10, func() { ids.Find(texts[2]) }); allocations != 0 {
			t.Errorf("Find allocates %g times among %q", allocations, texts)
		}
	}
	if station, ok := (IDs{}).Find("12"); !ok || station != 12 {
		t.Errorf("the zero value found %d, %t", station, ok)
	}
	if _, ok := (IDs{}).Find("-1"); ok {
		t.Error("the zero value found -1")
	}
}

func TestWriteReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, format := range []string{"csv", "sinalgo", "ns2"} {
		for dim := 1; dim <= 3; dim++ {
			for _, texts := range idSets {
				p, ids := spatial.NewPoints(4, dim), idsOf(t, texts...)
				for _, axis := range p.Axes() {
					for i := range axis {
						if axis[i] = random.NormFloat64() * math.Pow(10, float64(random.IntN(60)-30)); format == "sinalgo" {
							axis[i] = math.Abs(axis[i]) // others are shifted
						}
					}
				}
				var out strings.Builder
				check(t, write(&out, format, p, ids, nil))
				f := mustRead(t, out.String())
				if diff := cmp.Diff(p, f.Points); diff != "" || f.Warnings != nil {
					t.Errorf("%s: %q %s", out.String(), f.Warnings, diff)
				}
				for i := range 4 {
					if f.IDs.Text(i) != ids.Text(i) {
						t.Errorf("%s: the id %q came back as %q", format, ids.Text(i), f.IDs.Text(i))
					}
				}
			}
		}
	}
}

// The notes then push the separator beyond what is seen when the format is recognized.
func TestLongSinalgoHeaderReadsBack(t *testing.T) {
	const n = 30_000
	var out strings.Builder
	check(t, write(&out, "sinalgo", spatial.NewPoints(n, 2), IDs{first: 1, counted: n}, nil))
	if f := mustRead(t, out.String()); f.Points.Len() != n || f.IDs.Text(n-1) != "30000" {
		t.Errorf("read %d stations: %s", f.Points.Len(), f.Summary)
	}
}

func TestIDsAreNoFormulas(t *testing.T) {
	f := mustRead(t, "id,x\n=1+1,0\n@A1,1\n-gate,2\n\"+a,b\",3\n-7,4\n+1.5,5\na=b,6\n")
	if got := asCSV(t, f); got != "id,x\n'=1+1,0\n'@A1,1\n'-gate,2\n\"'+a,b\",3\n-7,4\n+1.5,5\na=b,6\n" {
		t.Errorf("wrote %q", got)
	}
}

// Each version of Sinalgo reads on from the line that equals its own separator.
func TestSinalgoGetsNoNegativeCoordinates(t *testing.T) {
	f := mustRead(t, "x,y\n-5,2\n-4.5,2\n0.5,3\n")
	var out strings.Builder
	check(t, f.Write(&out, "sinalgo"))
	for _, spelling := range []string{"positions", "posiitons"} {
		if !strings.Contains(out.String(), "\n#####----- start of node "+spelling+" -----#####\n0, 2, 0\n0.5, 2, 0\n5.5, 3, 0\n") {
			t.Errorf("no list after %s in %s", spelling, out.String())
		}
	}
	if shift, size := f.SinalgoField(); shift != (spatial.Point{5}) || size != (spatial.Point{6, 4, 1}) {
		t.Errorf("the shift is %v and the field %v", shift, size)
	}
}

func TestWriteRefuses(t *testing.T) {
	var out strings.Builder
	for _, err := range []error{
		write(&out, "kml", spatial.NewPoints(1, 2), IDs{}, nil),
		write(&out, "csv", spatial.NewPoints(1, 2), idsOf(t, "a", "b"), nil),
		write(&out, "csv", spatial.Points{X: []float64{math.NaN()}}, IDs{}, nil),
	} {
		if !usage.Is(err) || out.Len() > 0 {
			t.Errorf("got %v after writing %q", err, out.String())
		}
	}
}
