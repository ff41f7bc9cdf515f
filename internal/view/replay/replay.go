// Package replay writes a run as one self-contained web page that replays the wavefront.
package replay

import (
	"embed"
	"fmt"
	"html/template"
	"image/color"
	"io"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/view/picture"
)

// Run is the same data as a picture shows.
type Run = picture.Run

// Outcome is how the run ended.
type Outcome struct {
	Rounds  int64
	Failed  bool
	Verdict string // in words
}

//go:embed web/page.html web/*.css web/*.js
var web embed.FS

// scripts share one scope, in this order.
var scripts = []string{"data.js", "traffic.js", "changes.js", "view.js", "map.js", "key.js", "stations.js", "timeline.js", "main.js"}

// payload is the Payload of web/data.js.
type payload struct {
	Axes    []column       `json:"axes"`
	Rounds  *column        `json:"rounds"`
	Done    string         `json:"done"`
	IDs     string         `json:"ids"`
	Across  int            `json:"across"`
	Up      int            `json:"up"`
	Depth   int            `json:"depth"`
	Source  int            `json:"source"`
	Start   int64          `json:"start"`
	End     int64          `json:"end"`
	Ramp    []string       `json:"ramp"`
	Layers  []layer        `json:"layers"`
	Traffic *packedTraffic `json:"traffic"`

	Movement    *packedMovement `json:"movement"` // in place of Axes
	Switches    string          `json:"switches"`
	Jammers     []jammer        `json:"jammers"`
	JammerPaint string          `json:"jammerPaint"`

	// What the page leaves out.
	Coloring       int64 `json:"coloring"`
	CutOff         int64 `json:"cutOff"`
	UntracedAbove  int   `json:"untracedAbove"`
	SwitchesCutOff int64 `json:"switchesCutOff"`
}

type jammer struct {
	At    [3]float64 `json:"at"`
	Reach float64    `json:"reach"`
}

type layer struct {
	Name    string  `json:"name"`
	Values  *column `json:"values"`  // nil where a class's label says as much
	ClassOf string  `json:"classOf"` // a packed byte for each station
	Classes []class `json:"classes"`
}

type class struct {
	Label    string `json:"label"`
	Paint    string `json:"paint"`
	Stations int    `json:"stations"`
}

// Write writes the page. It loads nothing from elsewhere. The traffic and the changes may be nil.
func Write(w io.Writer, run Run, outcome Outcome, traffic *Traffic, changes *Changes) error {
	if err := run.Validate(); err != nil {
		return err
	}
	page, err := template.ParseFS(web, "web/page.html")
	if err != nil {
		return err
	}
	style, err := web.ReadFile("web/page.css")
	if err != nil {
		return err
	}
	var script []byte
	for _, name := range scripts {
		text, err := web.ReadFile("web/" + name)
		if err != nil {
			return err
		}
		script = append(script, text...)
	}
	title := run.Title
	if title == "" {
		title = "sinrsim replay"
	}
	return page.Execute(w, map[string]any{
		"Title":   title,
		"Style":   template.CSS(style),
		"Script":  template.JS(script),
		"Payload": newPayload(run, outcome.Rounds, traffic, changes),
		"Outcome": outcome,
	})
}

func newPayload(run Run, rounds int64, traffic *Traffic, changes *Changes) payload {
	plane := picture.PlaneOf(run.Points)
	p := payload{Across: plane.Across, Up: plane.Up, Depth: plane.Depth, Source: run.Source, Done: run.Done(), Axes: []column{}, Layers: []layer{}}
	p.Start, _ = run.Spread()
	p.End, p.Coloring = max(p.Start, rounds), run.ColoringRounds
	for _, round := range run.InformedRound {
		p.End = max(p.End, round)
	}
	traffic.addTo(&p)
	if changes.addTo(&p, run.Points.Len()); p.Movement == nil {
		for _, axis := range run.Points.Axes() {
			p.Axes = append(p.Axes, coordinateColumn(axis))
		}
	}
	p.Jammers, p.JammerPaint = []jammer{}, hex(picture.JammerPaint)
	for _, j := range run.Jammers {
		p.Jammers = append(p.Jammers, jammer{j.At, j.Reach})
	}
	if run.InformedRound != nil {
		p.Rounds = new(exactColumn(run.InformedRound))
	}
	for i, l := range run.Layers() {
		p.Layers = append(p.Layers, newLayer(l, i < len(run.Outputs)))
	}
	const shades = 128
	for k := range shades {
		p.Ramp = append(p.Ramp, hex(picture.RoundRamp.At(float64(k)/(shades-1))))
	}
	if run.ID != nil {
		ids, numbered := make([]string, run.Points.Len()), true
		for i := range ids {
			ids[i] = run.ID(i)
			numbered = numbered && ids[i] == strconv.Itoa(i)
		}
		if !numbered {
			p.IDs = packStrings(ids)
		}
	}
	return p
}

func newLayer(from picture.Layer, exact bool) layer {
	classOf := make([]byte, len(from.Values))
	for i := range classOf {
		classOf[i] = byte(from.ClassOf(i))
	}
	l := layer{Name: from.Name, ClassOf: pack(classOf)}
	for _, c := range from.Classes {
		l.Classes = append(l.Classes, class{c.Label, hex(c.Paint), c.Stations})
	}
	if exact {
		l.Values = new(exactColumn(from.Values))
	}
	return l
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }
