package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/internal/harness/browser"
)

func TestReplaysSayWhatHappened(t *testing.T) {
	chromium := browser.Start(t)
	replay := func(t *testing.T, flags string, more ...string) browser.Tab {
		path, root := filepath.Join(t.TempDir(), "run.html"), rootCommand()
		root.SetArgs(append(append(strings.Fields("run "+flags), "--html", path), more...))
		root.SetOut(io.Discard)
		root.SetErr(io.Discard)
		if err := root.ExecuteContext(t.Context()); err != nil && !errors.Is(err, shell.ErrFailed) {
			t.Fatal(err)
		}
		page, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		tab := chromium.Open(t, page)
		tab.AwaitText("#status", "Round")
		return tab
	}

	t.Run("each informer is the first whom the trace has a station hear", func(t *testing.T) {
		const n = 250
		path := filepath.Join(t.TempDir(), "trace")
		tab := replay(t, fmt.Sprint("--n ", n), "--trace", path)
		trace, _ := os.ReadFile(path)
		want := map[int]string{0: "informed in round 0\n"}
		for line := range bytes.Lines(trace) {
			var round struct {
				Round int
				Heard [][2]int
			}
			if err := json.Unmarshal(line, &round); err != nil {
				t.Fatal(err)
			}
			for _, pair := range round.Heard {
				if want[pair[0]] == "" {
					want[pair[0]] = fmt.Sprintf("informed in round %s by %d\n", grouped(round.Round), pair[1])
				}
			}
		}
		cards := browser.Evaluate[[]string](tab, fmt.Sprintf(`(async () => {
			const cards = [];
			while (cards.length < %d) {
				document.querySelector("#map").dispatchEvent(new KeyboardEvent("keydown", {key: "n"}));
				await new Promise(requestAnimationFrame);
				cards.push(document.querySelector("#chosen").innerText);
			}
			return cards;
		})()`, n))
		for i := range n {
			if want[i] == "" || !strings.Contains(cards[i], want[i]) {
				t.Errorf("got %q, want %q", cards[i], want[i])
			}
		}
	})

	t.Run("a moving station is where layout has it", func(t *testing.T) {
		const flags = "--n 200 --density 5 --range 2 --mobility direction --speed 0.1 --metric torus"
		tab := replay(t, flags+" --protocol decay --stop-rate 0.01 --start-rate 0.1 --max-rounds 50")
		tab.AwaitText("#status", " stopped.")
		browser.Evaluate[bool](tab, `{
			document.querySelector("#map").dispatchEvent(new KeyboardEvent("keydown", {key: "n"}));
			Object.assign(document.querySelector("#round"), {value: 30}).dispatchEvent(new Event("input"));
		}`)
		tab.AwaitText("#status", "Round 30:")
		var shown, want [2]float64
		_, err := fmt.Sscanf(tab.Text("#chosen-facts")[strings.Index(tab.Text("#chosen-facts"), "x ≈"):], "x ≈ %g, y ≈ %g", &shown[0], &shown[1])
		_, other := fmt.Sscanf(string(sinrsim(t, "", "layout --at 30 "+flags)), "id,x,y\n0,%g,%g", &want[0], &want[1])
		if err != nil || other != nil || math.Hypot(shown[0]-want[0], shown[1]-want[1]) > 1e-3 {
			t.Errorf("the page has %v, and layout %v: %v, %v", shown, want, err, other)
		}
	})

	t.Run("a large run names what is left out", func(t *testing.T) {
		tab := replay(t, "--n 5001")
		tab.AwaitText("#omissions", "left out above 5,000 stations; a run with --trace has them")
		tab.AwaitText("#omissions", "a pixel shows only its nearest")
		replay(t, "--n 5001", "--trace", filepath.Join(t.TempDir(), "trace")).AwaitText("#status", "reception")
		replay(t, "--n 5000").AwaitText("#status", "reception")
	})

	t.Run("the slider has the rounds past the last senders that fit", func(t *testing.T) {
		tab := replay(t, "--n 500 --protocol leader")
		tab.AwaitText("#outcome", "After 621,504 rounds, success: all 500 stations elected")
		tab.AwaitText("#omissions", "only before round 35,366")
		tab.Await(`document.querySelector("#round").max === "621504"`)
	})

	t.Run("a failure has its reason, and no round that was not played", func(t *testing.T) {
		for flags, limit := range map[string]int{"--n 3000": 1000, "--n 3000 --protocol decay": 20} {
			tab := replay(t, fmt.Sprint(flags, " --max-rounds ", limit))
			tab.AwaitText("#outcome", fmt.Sprintf("FAILED: the limit of %d rounds was reached", limit))
			tab.AwaitText("#status", "Round "+grouped(limit)+":")
		}
	})
}
