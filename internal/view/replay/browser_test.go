package replay

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// browser is a tab of headless Chromium.
type browser struct {
	*testing.T
	ctx context.Context
}

func startBrowser(t *testing.T) context.Context {
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, _ = exec.LookPath(name); path != "" {
			break
		}
	}
	if path == "" && os.Getenv("CI") == "true" {
		t.Fatal("CI needs chromium on PATH")
	} else if path == "" {
		t.Skip("chromium is not on PATH")
	}
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(path), chromedp.WindowSize(1000, 800), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	}
	for _, flag := range []string{"headless", "disable-gpu", "disable-quic", "no-first-run",
		"disable-background-networking", "disable-component-update", "disable-sync"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

// open shows the run's page as a file, the way its reader would.
func open(t *testing.T, ctx context.Context, run Run) browser {
	t.Helper()
	return openWith(t, ctx, run, nil)
}

func openWith(t *testing.T, ctx context.Context, run Run, traffic *Traffic) browser {
	t.Helper()
	var page bytes.Buffer
	if err := Write(&page, run, traffic); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "replay.html")
	if err := os.WriteFile(path, page.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	b := browser{t, ctx}
	b.do(chromedp.Navigate("file:///" + strings.TrimPrefix(filepath.ToSlash(path), "/")))
	b.settle()
	return b
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func evaluate[T any](b browser, script string) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	if err != nil {
		b.Fatalf("%s: %v", script, err)
	}
	return value
}

// await waits for a condition, and then for the page to draw.
func (b browser) await(condition string) {
	b.Helper()
	if !evaluate[bool](b, `(async () => {
		const deadline = Date.now() + 30000;
		while (!(`+condition+`) && Date.now() < deadline) await new Promise(requestAnimationFrame);
		const met = Boolean(`+condition+`);
		await new Promise(requestAnimationFrame);
		await new Promise(requestAnimationFrame);
		return met;
	})()`) {
		b.Fatalf("never true: %s; the page says %q", condition, b.text("body"))
	}
}

func (b browser) settle() {
	b.Helper()
	b.await(`document.querySelector("#map").ariaBusy === "false"`)
}

func (b browser) awaitText(selector, want string) {
	b.Helper()
	b.await(fmt.Sprintf(`document.querySelector(%q).checkVisibility() && document.querySelector(%[1]q).innerText.includes(%q)`, selector, want))
}

func (b browser) text(selector string) string {
	b.Helper()
	return evaluate[string](b, fmt.Sprintf(`document.querySelector(%q).innerText`, selector))
}

func (b browser) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
	b.settle()
}

// set gives a control a value, as its user would.
func (b browser) set(selector, value string) {
	b.Helper()
	evaluate[bool](b, fmt.Sprintf(`{
		const control = document.querySelector(%q);
		control.value = %q;
		control.dispatchEvent(new Event("input")) && control.dispatchEvent(new Event("change"));
	}`, selector, value))
	b.settle()
}

// patch is the map's pixels of one color: their number, and their middle in the window.
type patch struct {
	Pixels int     `json:"pixels"`
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
}

func (b browser) find(hex string) patch {
	b.Helper()
	return evaluate[patch](b, `{
		const map = document.querySelector("#map"), place = map.getBoundingClientRect();
		const data = map.getContext("2d").getImageData(0, 0, map.width, map.height).data;
		let pixels = 0, x = 0, y = 0;
		for (let k = 0; k < data.length / 4; k++) {
			if (data[4*k+3] === 255 && (data[4*k] << 16 | data[4*k+1] << 8 | data[4*k+2]) === 0x`+hex[1:]+`) {
				pixels++; x += k % map.width; y += Math.floor(k / map.width);
			}
		}
		({pixels, x: place.left + x / (pixels || 1), y: place.top + y / (pixels || 1)});
	}`)
}
