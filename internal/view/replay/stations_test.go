package replay

import (
	"math"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/sinrsim/sinrsim/internal/harness/browser"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

func TestReadingStations(t *testing.T) {
	chromium := browser.Start(t)
	ids := []string{"gate", "Mast 2", "roof", "a mast on the roof of the old town hall, north side"}
	run := Run{
		Points:        spatial.Points{X: []float64{0, 2.1, 3, 4}, Y: []float64{0, 1.5, 1, 3}},
		InformedRound: []int64{0, 20, 1100, 30},
		ID:            func(i int) string { return ids[i] },
	}
	var traffic Traffic
	traffic.Add(Round{Number: 20, Sent: []int{0}, Heard: []kernel.Reception{{Receiver: 1, Sender: 0}}})
	traffic.Add(Round{Number: 30, Sent: []int{1}, Heard: []kernel.Reception{{Receiver: 3, Sender: 1}}})
	traffic.Add(Round{Number: 1100, Sent: []int{3}, Heard: []kernel.Reception{{Receiver: 1, Sender: 3}, {Receiver: 2, Sender: 3}}})
	wantNoneChosen := func(b reader) { b.Await(`document.querySelector("#chosen").hidden`) }
	wantAt := func(b reader, x, y float64) {
		b.Helper()
		if got := b.find(latest); got.Pixels == 0 || math.Hypot(got.X-x, got.Y-y) > 2 {
			b.Errorf("the last station is at %+v, want (%g, %g)", got, x, y)
		}
	}

	t.Run("the informer is not whoever is heard now", func(t *testing.T) {
		b := openWith(t, chromium, run, &traffic)
		b.Do(chromedp.SendKeys(chromedp.CSS("#search"), "Mast 2"+kb.Enter))
		b.AwaitText("#chosen", "informed in round 20 by gate\nhears "+ids[3]+" in round 1,100")

		finishing := run
		finishing.Finishing = true
		b = openWith(t, chromium, finishing, &traffic)
		b.Do(chromedp.SendKeys(chromedp.CSS("#search"), "Mast 2"+kb.Enter))
		b.AwaitText("#chosen", "finished in round 20\nhears")
	})

	t.Run("a click chooses a station for good", func(t *testing.T) {
		b := openWith(t, chromium, run, &traffic)
		b.click("#traffic")
		last := b.find(latest)
		b.Do(chromedp.MouseEvent("mousePressed", last.X, last.Y, chromedp.ButtonLeft),
			chromedp.MouseEvent("mouseMoved", last.X+2, last.Y, chromedp.ButtonLeft),
			chromedp.MouseEvent("mouseReleased", last.X+2, last.Y, chromedp.ButtonLeft))
		b.AwaitText("#chosen", "Station roof")
		b.click("#zoom-in")
		wantAt(b, last.X, last.Y)
		b.Do(chromedp.MouseEvent("mousePressed", 200, 200, chromedp.ButtonLeft),
			chromedp.MouseEvent("mouseMoved", 260, 230, chromedp.ButtonLeft),
			chromedp.MouseEvent("mouseReleased", 260, 230, chromedp.ButtonLeft))
		b.click("#earlier")
		b.AwaitText("#status", "Round 30:")
		if text := b.Text("#chosen"); !strings.Contains(text, "Station roof") || strings.Contains(text, "hears") {
			t.Errorf("in round 30, after a zoom and a drag: %q", text)
		}
		b.click("#let-go")
		wantNoneChosen(b)
	})

	t.Run("a round can be typed", func(t *testing.T) {
		b := openWith(t, chromium, run, &traffic)
		for _, c := range [][2]string{{"20", "Round 20: 2 of 4"}, {"1,099", "Round 1,099: 3"}, {"soon", "Round 1,099:"}, {"99999", "Round 1,100:"}} {
			b.tabTo("typed-round")
			b.press(c[0] + kb.Enter)
			b.AwaitText("#status", c[1])
		}
	})

	t.Run("the keyboard alone", func(t *testing.T) {
		b := open(t, chromium, run)
		home := b.find(latest)
		b.tabTo("map")
		b.press(kb.ArrowRight + kb.ArrowRight + kb.ArrowUp)
		wantAt(b, home.X-80, home.Y+40)
		b.press("0" + kb.Enter)
		wantAt(b, home.X, home.Y)
		b.AwaitText("#chosen", "Station Mast 2\nx = 2.1, y = 1.5")
		b.press("pp")
		b.AwaitText("#chosen", "town hall")
		b.press("n+++")
		b.AwaitText("#chosen", "Station gate")
		if b.find(latest).Pixels > 0 {
			t.Error("zooming in left a far station in view")
		}
		b.press(kb.Escape)
		wantNoneChosen(b)

		b.tabTo("search")
		b.press("ROOF" + kb.Enter)
		b.AwaitText("#chosen", "Station roof")
		if b.find(latest).Pixels == 0 {
			t.Error("the station that was found is out of view")
		}
		b.press(" 9" + kb.Enter)
		b.AwaitText("#not-found", "No station has the id ROOF 9.")
		wantNoneChosen(b)
	})

	t.Run("a search moves the slab", func(t *testing.T) {
		space := sweep(3000, 9, 9, 9)
		space.Points.Z[7] = 1e6 + 1.25
		b := open(t, chromium, space)
		b.Do(chromedp.SendKeys(chromedp.CSS("#search"), "7"+kb.Enter))
		b.AwaitText("#slab-label", "only z = 1000001.25")
	})

	t.Run("a narrow window", func(t *testing.T) {
		b := openWith(t, chromium, run, &traffic)
		b.click("#traffic")
		b.Do(chromedp.SendKeys(chromedp.CSS("#search"), "Mast 2"+kb.Enter))
		for _, width := range []int64{400, 520, 640} {
			b.Resize(width, 600)
			b.settle()
			last := b.find(latest)
			b.Do(chromedp.MouseEvent("mouseMoved", last.X, last.Y))
			b.AwaitText("#details", "Station roof")
			b.WantWhole("#details, #chosen, #hint, #status, #key, button, #map")
			if height := browser.Evaluate[int](b.Tab, `document.querySelector("#map").clientHeight`); height < 300 {
				t.Errorf("at a width of %d, the map is %d high", width, height)
			}
		}
	})
}
