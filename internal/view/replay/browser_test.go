package replay

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/sinrsim/sinrsim/internal/harness/browser"
)

// reader is somebody who has a replay open.
type reader struct{ browser.Tab }

func open(t *testing.T, chromium browser.Browser, run Run) reader {
	t.Helper()
	return openWith(t, chromium, run, nil)
}

func openWith(t *testing.T, chromium browser.Browser, run Run, traffic *Traffic) reader {
	t.Helper()
	var page bytes.Buffer
	if err := Write(&page, run, Outcome{}, traffic, nil); err != nil {
		t.Fatal(err)
	}
	b := reader{chromium.Open(t, page.Bytes())}
	b.settle()
	return b
}

func (b reader) settle() {
	b.Helper()
	b.Await(`document.querySelector("#map").ariaBusy === "false"`)
}

func (b reader) click(selector string) {
	b.Helper()
	b.Do(chromedp.Click(chromedp.CSS(selector)))
	b.settle()
}

// press types keys into whatever has the focus.
func (b reader) press(keys string) {
	b.Helper()
	b.Do(chromedp.KeyEvent(keys))
	b.settle()
}

// tabTo reaches a control by the keyboard alone.
func (b reader) tabTo(id string) {
	b.Helper()
	for range 30 {
		if b.press(kb.Tab); browser.Evaluate[string](b.Tab, "document.activeElement.id") == id {
			return
		}
	}
	b.Fatalf("the tab key never reaches #%s", id)
}

// set gives a control a value, as its user would.
func (b reader) set(selector, value string) {
	b.Helper()
	browser.Evaluate[bool](b.Tab, fmt.Sprintf(`{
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

func (b reader) find(hex string) patch {
	b.Helper()
	return browser.Evaluate[patch](b.Tab, `{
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
