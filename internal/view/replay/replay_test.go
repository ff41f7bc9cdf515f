package replay

import (
	"io"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/sinrsim/sinrsim/internal/harness/browser"
	"github.com/sinrsim/sinrsim/internal/view/picture"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

const waiting = "#d0d0d0"

var latest = hex(picture.RoundRamp.At(1))

// sweep is a run over a box, whose message moves along x at a round for each hundredth of a range.
func sweep(n int, sides ...float64) Run {
	random := rand.New(rand.NewPCG(1, 2))
	run := Run{Points: spatial.NewPoints(n, len(sides)), Source: -1}
	for a, axis := range run.Points.Axes() {
		for i := range axis {
			axis[i] = 1e6 + random.Float64()*sides[a]
		}
	}
	for _, x := range run.Points.X {
		run.InformedRound = append(run.InformedRound, 1+int64(100*(x-1e6)))
	}
	return run
}

func TestPage(t *testing.T) {
	chromium := browser.Start(t)
	const markup = `</script><b id="bold">&amp;`
	small := Run{
		Title:          "</title>" + markup,
		Points:         spatial.Points{X: []float64{0, 1, 2, 4}, Y: []float64{0, 3, 1.25, 2}},
		InformedRound:  []int64{0, 1020, 1100, -1},
		Color:          []float64{0x1p-9, 0x1p-9, 0x1p-10, 0},
		ColoringRounds: 1000,
		ID:             func(i int) string { return []string{"a", "b", markup, "d"}[i] },
	}

	t.Run("hover shows ids as text", func(t *testing.T) {
		b := open(t, chromium, small)
		last := b.find(latest)
		b.Do(chromedp.MouseEvent("mouseMoved", last.X, last.Y))
		b.AwaitText("#details", "Station "+markup+"\nx = 2, y = 1.25\ninformed in round 1,100\ncolor 1/1,024")
		if b.Text("h1") != small.Title || browser.Evaluate[bool](b.Tab, `document.querySelector("#bold") !== null`) {
			t.Error("the title or an id became markup")
		}
	})

	t.Run("slider and play", func(t *testing.T) {
		b := open(t, chromium, small)
		b.AwaitText("#status", "Round 1,100: 3 of 4 informed (75%)")
		b.set("#round", "1099")
		b.AwaitText("#status", "Round 1,099: 2 of 4 informed (50%)")
		if b.find(latest).Pixels > 0 {
			t.Error("a station is lit before its round")
		}
		b.Do(chromedp.Click(chromedp.CSS("#play")))
		b.AwaitText("#status", "Round 1,100")
		b.AwaitText("#play", "Play")
		b.set("#pace", "120")
		b.click("#play")
		b.AwaitText("#status", "1 of 4")
		b.AwaitText("#play", "Pause")
		b.click("#play")
		b.AwaitText("#play", "Play")
	})

	t.Run("pan, zoom and fit", func(t *testing.T) {
		b := open(t, chromium, small)
		home := b.find(latest)
		wantAt := func(what string, x, y float64) {
			t.Helper()
			if got := b.find(latest); math.Hypot(got.X-x, got.Y-y) > 2 {
				t.Errorf("after %s the station is at %+v, want (%g, %g)", what, got, x, y)
			}
		}
		b.Do(chromedp.MouseEvent("mousePressed", 200, 200, chromedp.ButtonLeft),
			chromedp.MouseEvent("mouseMoved", 260, 230, chromedp.ButtonLeft),
			chromedp.MouseEvent("mouseReleased", 260, 230, chromedp.ButtonLeft))
		b.settle()
		wantAt("a drag", home.X+60, home.Y+30)
		b.click("#fit")
		wantAt("fit", home.X, home.Y)
		browser.Evaluate[bool](b.Tab, `document.querySelector("#map").dispatchEvent(
			new WheelEvent("wheel", {deltaY: -400 * Math.log(1.5), clientX: 400, clientY: 300}))`)
		b.settle()
		wantAt("the wheel", 400+1.5*(home.X-400), 300+1.5*(home.Y-300))
	})

	t.Run("colors", func(t *testing.T) {
		b := open(t, chromium, small)
		b.set("#paint", "color")
		b.AwaitText("#key", "1/512 (2)")
		if b.find(hex(small.Layers()[0].Classes[1].Paint)).Pixels == 0 {
			t.Error("no station has its color's paint")
		}
	})

	t.Run("senders and receptions", func(t *testing.T) {
		const sending = "#e7298a"
		var traffic Traffic
		traffic.Skip(1000)
		traffic.Add(Round{Number: 1020, Sent: []int{0}, Heard: []kernel.Reception{{Receiver: 1, Sender: 0}}})
		traffic.Add(Round{Number: 1100, Sent: []int{1, 3}, Heard: []kernel.Reception{{Receiver: 2, Sender: 3}}})
		traffic.Add(Round{Number: 1101, Sent: make([]int, maxEvents)})
		traffic.Add(Round{Number: 1102, Sent: []int{0}})
		run := small
		run.InformedRound = []int64{0, 1020, 1100, 1200}
		b := openWith(t, chromium, run, &traffic)
		b.AwaitText("#omissions", "only before round 1,101")
		b.AwaitText("#status", "Its senders are left out")
		last := b.find(latest)
		b.click("#earlier")
		b.AwaitText("#status", "Round 1,100: 3 of 4 informed (75%). 2 senders, 1 reception.")
		b.Do(chromedp.MouseEvent("mouseMoved", last.X, last.Y))
		b.AwaitText("#details", "sends in round 1,100")
		two := b.find(sending)
		b.click("#earlier")
		b.AwaitText("#status", "Round 1,020: 2 of 4 informed (50%). 1 sender, 1 reception.")
		b.set("#round", "1000")
		b.AwaitText("#status", "Its senders are left out")
		b.AwaitText("#omissions", "The coloring took 1,000 rounds")
		b.set("#round", "1021")
		b.AwaitText("#status", "0 senders")
		none := b.find(sending)
		b.click("#later")
		b.AwaitText("#status", "Round 1,100")
		b.click("#traffic")
		if hidden := b.find(sending); two.Pixels < 50 || none.Pixels > 0 || hidden.Pixels > 0 {
			t.Errorf("senders cover %d pixels, %d in a silent round and %d when hidden", two.Pixels, none.Pixels, hidden.Pixels)
		}
	})

	t.Run("outputs", func(t *testing.T) {
		run := small
		run.Finishing, run.Outputs = true, []picture.Output{{Name: "load", Values: []float64{-1, math.NaN(), 0.123456, -1}}}
		b := open(t, chromium, run)
		b.AwaitText("#status", "3 of 4 finished")
		b.set("#paint", "load")
		b.AwaitText("#key", "-1 (2)")
		heaviest := b.find(hex(run.Layers()[0].Classes[2].Paint))
		b.Do(chromedp.MouseEvent("mouseMoved", heaviest.X, heaviest.Y))
		b.AwaitText("#details", "finished in round 1,100\nload 0.123456\ncolor 1/1,024")
	})

	t.Run("a large network is binned", func(t *testing.T) {
		b := open(t, chromium, sweep(maxExactStations+1, 10, 10))
		b.set("#round", "0")
		all := b.find(waiting)
		b.set("#round", "750")
		rest := b.find(waiting)
		if share := float64(rest.Pixels) / float64(all.Pixels); !(math.Abs(share-0.25) < 0.01) || rest.X <= all.X {
			t.Errorf("three quarters through, %+v of %+v still wait", rest, all)
		}
		b.Do(chromedp.MouseEvent("mouseMoved", rest.X, rest.Y))
		b.AwaitText("#details", "x = 1000008.7")
	})

	t.Run("a slab of space", func(t *testing.T) {
		b := open(t, chromium, sweep(40_000, 9, 9, 9))
		b.set("#round", "0")
		middle := b.find(waiting)
		for _, layer := range []string{"1000002.", "1000007."} {
			b.set("#depth", layer+"5")
			b.AwaitText("#slab-label", "only z = "+layer+"50")
			b.Do(chromedp.MouseEvent("mouseMoved", middle.X, middle.Y))
			b.AwaitText("#details", "z = "+layer)
		}
	})

	t.Run("one station on a line", func(t *testing.T) {
		b := open(t, chromium, Run{Points: spatial.NewPoints(1, 1), Source: -1})
		b.AwaitText("#status", "1 station")
		only := b.find(hex(picture.RoundRamp.At(0)))
		b.Do(chromedp.MouseEvent("mouseMoved", only.X, only.Y))
		b.AwaitText("#details", "Station 0\nx = 0")
	})
}

func TestWriteRefusesMismatchedData(t *testing.T) {
	run := sweep(3, 1)
	run.Color = []float64{1}
	if Write(io.Discard, run, Outcome{}, nil, nil) == nil {
		t.Error("no error")
	}
}

func BenchmarkWrite(b *testing.B) {
	run := sweep(1<<20, 220, 220)
	for b.Loop() {
		if err := Write(io.Discard, run, Outcome{}, nil, nil); err != nil {
			b.Fatal(err)
		}
	}
}
