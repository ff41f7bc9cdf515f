package picture

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/spatial"
)

func scattered(n int, sides ...float64) spatial.Points {
	random := rand.New(rand.NewPCG(1, 2))
	points := spatial.NewPoints(n, len(sides))
	for a, axis := range points.Axes() {
		for i := range axis {
			axis[i] = random.Float64() * sides[a]
		}
	}
	return points
}

// sweep is a run whose message moves along x, a hundred rounds to a range.
func sweep(points spatial.Points) Run {
	run := Run{Title: "sweep", Points: points, ColoringRounds: 50_000}
	for i, x := range points.X {
		run.InformedRound = append(run.InformedRound, 50_001+int64(100*math.Mod(math.Abs(x), 1e6)))
		run.Color = append(run.Color, math.Ldexp(1, -9-i%2))
	}
	run.InformedRound[0] = 0
	return run
}

func render(t *testing.T, format string, run Run) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := WriteRun(&out, format, run); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// textOf checks that an SVG is well formed and has only finite numbers, and returns its text.
func textOf(t *testing.T, svg []byte) string {
	t.Helper()
	var words []string
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return strings.Join(words, " ")
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			words = append(words, strings.Fields(string(token))...)
		case xml.StartElement:
			for _, attr := range token.Attr {
				if attr.Name.Local != "href" && (strings.Contains(attr.Value, "NaN") || strings.Contains(attr.Value, "Inf")) {
					t.Fatalf("<%s> has %s=%q", token.Name.Local, attr.Name.Local, attr.Value)
				}
			}
		}
	}
}

func wantText(t *testing.T, svg []byte, wants ...string) {
	t.Helper()
	text := textOf(t, svg)
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from: %s", want, text)
		}
	}
}

// oddLayouts have spans that are zero, or at the limits of float64.
var oddLayouts = map[string]spatial.Points{
	"one station": spatial.NewPoints(1, 2),
	"stacked":     spatial.NewPoints(maxShapes+1, 3),
	"one spot":    spatial.NewPoints(2, 1),
	"upright":     {X: []float64{1, 1, 1}, Y: []float64{0, 1, 2}},
	"huge":        {X: []float64{-1e150, 1e150}, Y: []float64{0, 1e-300}},
	"tiny":        {X: []float64{0, 5e-324}, Y: []float64{0, 5e-324}},
	"far away":    {X: []float64{1e17, 1e17}, Y: []float64{1e17, 1e17 + 16}},
}

func TestFormat(t *testing.T) {
	for path, want := range map[string]string{"a.png": "png", "b.c/A.SVG": "svg", "a.pdf": "pdf", "a.jpg": "", "png": ""} {
		if got, err := Format(path); got != want || usage.Is(err) != (want == "") {
			t.Errorf("Format(%q) = %q, %v", path, got, err)
		}
	}
}

func TestRunSaysWhatItShows(t *testing.T) {
	failed := sweep(scattered(54, 4, 3))
	failed.InformedRound[5] = -1
	failed.Title, failed.ID = "a <b> &\x00c", func(int) string { return "</text>" }
	for name, c := range map[string]struct {
		run   Run
		wants []string
	}{
		"plane": {failed, []string{"a <b> & c", "source: </text>", "x (ranges)", "y (ranges)", "never informed (1)",
			"1/512 (27)", "1/1,024 (27)", "53 of 54", "coloring: 50,000 rounds"}},
		"line":        {sweep(scattered(7, 3)), []string{"round informed", "all 7 by round 50,"}},
		"strip":       {sweep(scattered(100, 500, 1)), []string{"stretched"}},
		"cube":        {sweep(scattered(9000, 4, 4, 4)), []string{"within 0.50 ranges of the plane z ="}},
		"wall":        {sweep(scattered(20, 4, 0.1, 4)), []string{"z (ranges)", "look along y"}},
		"only colors": {Run{Points: scattered(2, 1, 1), Color: []float64{0, 0.3}, Source: -1}, []string{"(a) Each", "none (1)", "0.3 (1)"}},
		"no data":     {Run{Points: scattered(2, 1), Source: -1}, []string{"Stations"}},
	} {
		t.Run(name, func(t *testing.T) { wantText(t, render(t, "svg", c.run), c.wants...) })
	}
	for name, points := range oddLayouts {
		t.Run(name, func(t *testing.T) { wantText(t, render(t, "svg", sweep(points)), "(ranges)") })
	}
}

func TestPanels(t *testing.T) {
	run := sweep(scattered(maxShapes+1, 4, 3))
	n := run.Points.Len()
	member := slices.Repeat([]float64{0}, n)
	member[1], member[2] = -1.5, math.NaN()
	run.Finishing, run.Color, run.Outputs = true, slices.Repeat([]float64{0.25}, n), []Output{{"member", member}}
	wantText(t, render(t, "svg", run), "(a) When each station finished", "(b) The output member", "none (1) -1.5 (1) 0 (2,999)",
		"(c) Share finished", "Every station's color is 1/4.")

	run.Panels = []string{"by-round", "color"}
	svg := render(t, "svg", run)
	wantText(t, svg, "(a) Share finished", "(b) Each station's color", "3,000 of the 3,001 stations")
	if bytes.Contains(svg, []byte("member")) || bytes.Contains(svg, []byte("data:image/png;")) {
		t.Error("a panel was not asked for, or one color makes a solid image")
	}
	run.Color = nil
	wantText(t, render(t, "svg", run), "no data for the panel color")
	if CheckPanels([]string{"member", "color"}, []string{"member"}) != nil || !usage.Is(CheckPanels([]string{"member"}, nil)) {
		t.Error("an output's panel is refused, or an unknown one accepted")
	}
}

func TestLargeRunIsOneSmallImage(t *testing.T) {
	heavy.Only(t)
	run := sweep(scattered(200_000, 100, 100))
	svg := render(t, "svg", run)
	if len(svg) > 1<<20 || !bytes.Contains(svg, []byte("data:image/png;")) {
		t.Errorf("the SVG has %d bytes, or no PNG inside", len(svg))
	}

	img, err := png.Decode(bytes.NewReader(render(t, "png", run)))
	if err != nil {
		t.Fatal(err)
	}
	start, end := run.Spread()
	for _, x := range []float64{10, 50, 90} {
		// The first map has 7 points of padding, and this row runs through it.
		at := halfColumns[0].left.Dots(dpi) + 3*(7+x/100*(halfWidth.Points()-14))
		want := RoundRamp.At(100 * x / float64(end-start))
		if got := img.At(int(at), 200); !near(got, want) {
			t.Errorf("at x = %g the map has %v, want %v", x, got, want)
		}
	}
}

func near(a, b color.Color) bool {
	p, q := color.NRGBAModel.Convert(a).(color.NRGBA), color.NRGBAModel.Convert(b).(color.NRGBA)
	gap := func(x, y uint8) uint8 { return max(x, y) - min(x, y) }
	return max(gap(p.R, q.R), gap(p.G, q.G), gap(p.B, q.B)) <= 6
}

func TestImageKeepsUpUp(t *testing.T) {
	unit := axis{high: 1}
	f := frame{box(0, 0, 10, 10), unit, unit}
	img := scatter{f, []int{0}, func(int) vg.Point { return f.at(0.25, 0.75) }}.image(func(int) color.NRGBA { return blue })
	if img.Bounds() != image.Rect(0, 0, 30, 30) || img.NRGBAAt(7, 7) != blue || img.NRGBAAt(7, 22) != white {
		t.Error("a station at the top left is not drawn there alone")
	}
}

func TestPDFKeepsAccents(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not installed")
	}
	run := sweep(scattered(7, 2, 2))
	run.Title = "Zürich 東"
	read := exec.Command("pdftotext", "-", "-")
	read.Stdin = bytes.NewReader(render(t, "pdf", run))
	if text, err := read.Output(); err != nil || !bytes.Contains(text, []byte("Zürich ?")) {
		t.Errorf("pdftotext gave %q, %v", text, err)
	}
}

func TestSteps(t *testing.T) {
	run := Run{InformedRound: []int64{0, 103, -1, 103, 110}, ColoringRounds: 100}
	if got, want := run.steps(50), []step{{100, 1}, {103, 3}, {110, 4}}; !slices.Equal(got, want) {
		t.Errorf("steps = %v, want %v", got, want)
	}
	if got, want := run.steps(2), []step{{100, 1}, {106, 3}, {110, 4}}; !slices.Equal(got, want) {
		t.Errorf("coarse steps = %v, want %v", got, want)
	}
}

func TestManyColorsAreGrouped(t *testing.T) {
	classes, total := Run{Color: scattered(1000, 1).X}.Layers()[0].Classes, 0
	for _, class := range classes {
		total += class.Stations
	}
	if len(classes) != maxClasses || total != 1000 || !strings.HasPrefix(classes[0].Label, "up to ") {
		t.Errorf("%d stations in %v", total, classes)
	}
}

// The weights give the luminance that is seen with full color vision, without the long cones and
// without the middle cones.
func TestRampsRiseForEveryEye(t *testing.T) {
	linear := func(v uint8) float64 { return math.Pow(float64(v)/255, 2.2) }
	for _, w := range [][3]float64{{0.21, 0.72, 0.07}, {0.11, 0.79, 0.10}, {0.28, 0.66, 0.06}} {
		for _, ramp := range []Ramp{RoundRamp, colorRamp} {
			before := -1.0
			for k := range 11 {
				c := ramp.At(float64(k) / 10)
				seen := w[0]*linear(c.R) + w[1]*linear(c.G) + w[2]*linear(c.B)
				if seen <= before {
					t.Errorf("with weights %v, the ramp darkens at %v", w, c)
				}
				before = seen
			}
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestRunErrors(t *testing.T) {
	for name, spoil := range map[string]func(*Run){
		"no stations": func(r *Run) { r.Points = spatial.Points{} },
		"rounds":      func(r *Run) { r.InformedRound = r.InformedRound[1:] },
		"colors":      func(r *Run) { r.Color = r.Color[1:] },
		"NaN":         func(r *Run) { r.Color[1] = math.NaN() },
		"source":      func(r *Run) { r.Source = 3 },
	} {
		run := sweep(scattered(3, 1, 1))
		if spoil(&run); WriteRun(io.Discard, "svg", run) == nil {
			t.Errorf("%s: no error", name)
		}
	}
	run := sweep(scattered(3, 1, 1))
	if !usage.Is(WriteRun(io.Discard, "gif", run)) {
		t.Error("gif was accepted")
	}
	for format := range canvases {
		if WriteRun(fullDisk{}, format, run) == nil {
			t.Errorf("%s: a failed write went unnoticed", format)
		}
	}
}

func BenchmarkWriteRun(b *testing.B) {
	run := sweep(scattered(1<<20, 220, 220))
	for b.Loop() {
		if err := WriteRun(io.Discard, "png", run); err != nil {
			b.Fatal(err)
		}
	}
}
