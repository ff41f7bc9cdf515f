// Package browser lets tests use a page in headless Chromium, the way its reader would.
package browser

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
)

// Browser has one tab, which a test's subtests use in turn.
type Browser struct{ ctx context.Context }

// Start starts the Chromium on PATH. It skips the test without one, or unless heavy cases run.
func Start(t *testing.T) Browser {
	heavy.Only(t)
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
	options := []chromedp.ExecAllocatorOption{chromedp.ExecPath(path), chromedp.Flag("no-sandbox", os.Geteuid() == 0)}
	for _, flag := range []string{"headless", "disable-gpu", "disable-quic", "no-first-run",
		"disable-background-networking", "disable-component-update", "disable-sync"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return Browser{ctx}
}

// Tab shows a page. Whatever fails in it fails the test.
type Tab struct {
	*testing.T
	ctx context.Context
}

// Open shows a page as the only file of a folder, in a window of 1000 by 800 pixels.
func (b Browser) Open(t *testing.T, page []byte) Tab {
	t.Helper()
	path := filepath.Join(t.TempDir(), "page.html")
	if err := os.WriteFile(path, page, 0o666); err != nil {
		t.Fatal(err)
	}
	tab := Tab{t, b.ctx}
	tab.Do(chromedp.EmulateViewport(1000, 800), chromedp.Navigate("file:///"+strings.TrimPrefix(filepath.ToSlash(path), "/")))
	return tab
}

// Do takes steps, such as clicks and keys.
func (t Tab) Do(steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	if err := chromedp.Do(t.ctx, steps...); err != nil {
		t.Fatal(err)
	}
}

// Evaluate returns the value of a script.
func Evaluate[T any](t Tab, script string) T {
	t.Helper()
	value, err := chromedp.Run(t.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	if err != nil {
		t.Fatalf("%s: %v", script, err)
	}
	return value
}

// Await waits for a condition, and then for the page to draw.
func (t Tab) Await(condition string) {
	t.Helper()
	if !Evaluate[bool](t, `(async () => {
		const deadline = Date.now() + 30000;
		while (!(`+condition+`) && Date.now() < deadline) await new Promise(requestAnimationFrame);
		const met = Boolean(`+condition+`);
		await new Promise(requestAnimationFrame);
		await new Promise(requestAnimationFrame);
		return met;
	})()`) {
		t.Fatalf("never true: %s; the page says %q", condition, t.Text("body"))
	}
}

// AwaitText waits until an element is visible and holds a text.
func (t Tab) AwaitText(selector, want string) {
	t.Helper()
	t.Await(fmt.Sprintf(`document.querySelector(%q).checkVisibility() && document.querySelector(%[1]q).innerText.includes(%q)`, selector, want))
}

// Text returns an element's text.
func (t Tab) Text(selector string) string {
	t.Helper()
	return Evaluate[string](t, fmt.Sprintf(`document.querySelector(%q).innerText`, selector))
}

// Resize sets the window's size.
func (t Tab) Resize(width, height int64) {
	t.Helper()
	t.Do(chromedp.EmulateViewport(width, height))
	t.Await(fmt.Sprintf("innerWidth === %d", width))
}

// WantWhole fails the test if an element that a selector matches is cut by the window's sides, by a box
// around it or by its own size, or if none is visible.
func (t Tab) WantWhole(selector string) {
	t.Helper()
	cut := Evaluate[[]string](t, fmt.Sprintf(`{
		const shown = [...document.querySelectorAll(%q)].filter((e) => e.checkVisibility());
		const isCut = (e) => {
			const own = e.getBoundingClientRect();
			if (own.left < 0 || own.right > document.documentElement.clientWidth + 1) return true;
			if (e.scrollWidth > e.clientWidth + 1 || e.scrollHeight > e.clientHeight + 1) return true;
			for (let around = e.parentElement; around; around = around.parentElement) {
				if (getComputedStyle(around).overflow === "visible") continue;
				const box = around.getBoundingClientRect();
				if (Math.max(box.left - own.left, own.right - box.right, box.top - own.top, own.bottom - box.bottom) > 1) return true;
			}
			return false;
		};
		shown.length ? shown.filter(isCut).map((e) => e.innerText) : ["(none is visible)"];
	}`, selector))
	if len(cut) > 0 {
		t.Errorf("at a width of %d, %s is cut: %q", Evaluate[int](t, "innerWidth"), selector, cut)
	}
}

// Download clicks a link, and returns the file of a name that the browser then saves.
func (t Tab) Download(selector, name string) []byte {
	t.Helper()
	dir := t.TempDir()
	t.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, cdpbrowser.SetDownloadBehavior,
			cdpbrowser.SetDownloadBehaviorParams{Behavior: cdpbrowser.SetDownloadBehaviorBehaviorAllow, DownloadPath: dir})
		return err
	}), chromedp.Click(chromedp.CSS(selector)))
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		saved, err := os.ReadFile(filepath.Join(dir, name))
		if len(saved) > 0 {
			return saved
		} else if time.Now().After(deadline) {
			t.Fatalf("a click on %s saved nothing: %v", selector, err)
		}
	}
}
