package replay

import (
	"bytes"
	"math"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/sinrsim/sinrsim/internal/harness/browser"
	"github.com/sinrsim/sinrsim/internal/view/picture"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

const earliest = "#440154"

// drifting moves every station of a run along x, by 0.01 ranges in a round.
func drifting(run Run) func(round int64) spatial.Points {
	return func(round int64) spatial.Points {
		points := run.Points.InUnits(1)
		for i := range points.X {
			points.X[i] += float64(round-1) / 100
		}
		return points
	}
}

func TestAChangingNetwork(t *testing.T) {
	chromium := browser.Start(t)
	run := Run{Points: spatial.Points{X: []float64{0, 1, 2}, Y: []float64{0, 3, 1}}, InformedRound: []int64{0, 201, -1}, Source: -1}
	watch := func(t *testing.T, run Run, rounds int64, traffic *Traffic, changes Changes) reader {
		var page bytes.Buffer
		if err := Write(&page, run, Outcome{Rounds: rounds}, traffic, &changes); err != nil {
			t.Fatal(err)
		}
		b := reader{chromium.Open(t, page.Bytes())}
		b.settle()
		b.Do(chromedp.SendKeys(chromedp.CSS("#search"), "0"+kb.Enter))
		return b
	}
	wantAt := func(b reader, round, text string) {
		b.Helper()
		b.set("#typed-round", round)
		b.AwaitText("#status", "Round "+round+":")
		b.AwaitText("#chosen", text)
	}

	t.Run("a dot moves as its station does", func(t *testing.T) {
		b := watch(t, run, 201, nil, Changes{At: drifting(run)})
		var seen []patch
		for _, c := range [][2]string{{"201", "x ≈ 2, y ≈ 0"}, {"101", "x ≈ 1,"}, {"0", "x ≈ 0,"}} {
			wantAt(b, c[0], c[1])
			seen = append(seen, b.find(earliest))
		}
		if way := seen[0].X - seen[2].X; way < 100 || math.Abs(seen[1].X-seen[2].X-way/2) > 1 || math.Abs(seen[0].Y-seen[2].Y) > 1 {
			t.Errorf("the dot is at %+v", seen)
		}
	})

	t.Run("between frames it goes straight, and says so", func(t *testing.T) {
		b := watch(t, run, 10_001, nil, Changes{At: drifting(run)})
		b.AwaitText("#omissions", "one round in 3,")
		wantAt(b, "51", "x ≈ 0.5,")
		wantAt(b, "10,000", "x ≈ 99.99,")
	})

	t.Run("it holds still between moves", func(t *testing.T) {
		b := watch(t, run, 201, nil, Changes{At: drifting(run), Every: 50})
		wantAt(b, "100", "x ≈ 0.5,")
		wantAt(b, "101", "x ≈ 1,")
	})

	t.Run("on a torus it takes the short way", func(t *testing.T) {
		b := watch(t, run, 10_001, nil, Changes{Period: spatial.Point{4, 4}, At: func(round int64) spatial.Points {
			points := drifting(run)(round)
			for i, x := range points.X {
				points.X[i] = math.Mod(x, 4)
			}
			return points
		}})
		wantAt(b, "402", "x ≈ 0.01,") // the frames are of rounds 400 and 403
	})

	t.Run("a stopped station is a ring, forward and back", func(t *testing.T) {
		var changes Changes
		changes.Switch(2, 0, false)
		changes.Switch(0, 10, false)
		changes.Switch(0, 20, true)
		b := watch(t, run, 201, nil, changes)
		for _, c := range [][2]string{{"21", "1"}, {"20", "2"}, {"10", "1"}, {"11", "2"}} {
			wantAt(b, c[0], "")
			b.AwaitText("#status", c[1]+" stopped")
			if dot := b.find(earliest); (dot.Pixels > 0) != (c[1] == "1") {
				t.Errorf("in round %s the dot has %d pixels", c[0], dot.Pixels)
			}
		}
		b.AwaitText("#chosen", "does not run in round 11")
		b.Await(`!document.querySelector("#key").innerText.includes("never")`)
	})

	t.Run("jammers and channels", func(t *testing.T) {
		jammed, traffic := run, &Traffic{}
		jammed.Jammers = []picture.Jammer{{At: spatial.Point{4, 1}, Reach: 1}, {At: spatial.Point{1e9}, Reach: 1}}
		traffic.Add(Round{Number: 5, Sent: []int{1, 0}, Channels: []int{2, 7}, Jamming: []int{0}})
		traffic.Add(Round{Number: 6, Sent: []int{0}, Heard: []kernel.Reception{{Receiver: 1, Sender: 0}}})
		b := watch(t, jammed, 201, traffic, Changes{})
		wantAt(b, "5", "sends in round 5 on channel 7")
		b.AwaitText("#status", "2 senders on 2 channels, 1 jammer, 0 receptions.")
		circled := b.find(hex(picture.JammerPaint))
		wantAt(b, "6", "sends in round 6")
		b.AwaitText("#status", "1 sender, 1 reception.")
		if alone := b.find(hex(picture.JammerPaint)); alone.Pixels == 0 || circled.Pixels < alone.Pixels+50 {
			t.Errorf("the jammer has %d pixels, and %d with its circle", alone.Pixels, circled.Pixels)
		}
	})

	t.Run("a large network moves too", func(t *testing.T) {
		large := sweep(6000, 3, 3)
		b := watch(t, large, 301, nil, Changes{At: drifting(large)})
		wantAt(b, "0", "")
		before := b.find(waiting)
		if wantAt(b, "150", ""); before.Pixels == 0 || b.find(waiting).X < before.X+200 {
			t.Errorf("the uninformed go from %+v to %+v", before, b.find(waiting))
		}
	})
}

func TestAPageHasRoomForOnlySoMuchChange(t *testing.T) {
	run := sweep(2000, 30, 30)
	changes := Changes{At: drifting(run)}
	for round := range int64(maxSwitches + 5) {
		changes.Switch(0, round, round%2 == 1)
	}
	p := newPayload(run, 1e7, nil, &changes)
	size := len(p.Switches) + len(p.Movement.Axes[0].Packed) + len(p.Movement.Axes[1].Packed)
	if m := p.Movement; m.Frames != 500 || m.Last != 1e7 || p.SwitchesCutOff != maxSwitches+2 || size > 1<<20 {
		t.Errorf("%d frames up to round %d, switches before round %d, %d bytes", m.Frames, m.Last, p.SwitchesCutOff, size)
	}
}
