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

//go:embed web/page.html web/*.css web/*.js
var web embed.FS

// scripts share one scope, in this order.
var scripts = []string{"data.js", "view.js", "map.js", "timeline.js", "main.js"}

// payload is the Payload of web/data.js.
type payload struct {
	Axes    []column `json:"axes"`
	Rounds  *column  `json:"rounds"`
	Colors  *column  `json:"colors"`
	IDs     string   `json:"ids"`
	Across  int      `json:"across"`
	Up      int      `json:"up"`
	Depth   int      `json:"depth"`
	Source  int      `json:"source"`
	Start   int64    `json:"start"`
	End     int64    `json:"end"`
	Ramp    []string `json:"ramp"`
	Classes []class  `json:"classes"`
}

type class struct {
	Upper    float64 `json:"upper"`
	Label    string  `json:"label"`
	Paint    string  `json:"paint"`
	Stations int     `json:"stations"`
}

// Write writes the page. It loads nothing from elsewhere.
func Write(w io.Writer, run Run) error {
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
		"Payload": newPayload(run),
	})
}

func newPayload(run Run) payload {
	plane := picture.PlaneOf(run.Points)
	p := payload{Across: plane.Across, Up: plane.Up, Depth: plane.Depth, Source: run.Source, Classes: []class{}}
	p.Start, p.End = run.Spread()
	for _, axis := range run.Points.Axes() {
		p.Axes = append(p.Axes, coordinateColumn(axis))
	}
	if run.InformedRound != nil {
		p.Rounds = new(exactColumn(run.InformedRound))
	}
	if run.Color != nil {
		p.Colors = new(exactColumn(run.Color))
	}
	for _, c := range run.Classes() {
		p.Classes = append(p.Classes, class{c.Upper, c.Label, hex(c.Paint), c.Stations})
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

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }
