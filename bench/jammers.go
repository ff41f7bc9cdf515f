package bench

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/position"
)

func (s Spec) readJammers(site *Site) error {
	if s.Jammers == "" {
		return nil
	}
	file, err := s.jammerFile(site.File)
	if err != nil {
		return fmt.Errorf("--jammers: %w%s", err, withoutFlags(err.Error()))
	}
	for _, warning := range file.Warnings {
		site.File.Warnings = append(site.File.Warnings, warning+withoutFlags(warning))
	}
	if have, want := file.Points.Dim(), site.Points.Dim(); have != want {
		site.File.Warnings = append(site.File.Warnings, fmt.Sprintf("%s: the jammers have %d coordinates and the stations %d, so those that are missing are 0; it is read as %s",
			text.Name(s.Jammers), have, want, file.Summary))
	}
	points := file.Points.InUnits(site.Range)
	if err := points.Validate(); err != nil {
		return fmt.Errorf("--jammers: %s: in ranges of %g, %w", text.Name(s.Jammers), site.Range, err)
	}
	site.wrap(points)
	for i := range points.Len() {
		// An empty cell has the default, as a missing column does.
		cell := func(name string, otherwise float64) float64 {
			if column := file.Values[name]; column != nil && !math.IsNaN(column[i]) {
				return column[i]
			}
			return otherwise
		}
		power, duty, channel := 1.0, cell("duty", cell("duty_cycle", 1)), cell("channel", kernel.EveryChannel)
		if file.Powers != nil {
			power = file.Powers[i]
		}
		switch {
		case duty < 0 || duty > 1:
			return usage.Errorf("--jammers: %s: the duty is the chance to send in a round, from 0 to 1, not %g", file.Locate(i), duty)
		case channel != math.Trunc(channel) || cell("channel", 0) < 0 || channel > math.MaxInt32:
			return usage.Errorf("--jammers: %s: the channel is a whole number from 0 on, or empty for all, not %g", file.Locate(i), channel)
		}
		site.Changes.Jammers = append(site.Changes.Jammers, kernel.Jammer{At: points.At(i), Power: power, Duty: duty, Channel: int32(channel)})
	}
	return nil
}

// withoutFlags corrects a reader's advice to give a flag that applies only to the stations' file.
func withoutFlags(message string) string {
	if strings.Contains(message, "--columns") || strings.Contains(message, "--power-column") || strings.Contains(message, "--format") {
		return " (that flag is for the stations; for jammers, say it in the header, as in x,y,power_dB,duty)"
	}
	return ""
}

// jammerFile reads the file twice, as only the first reading finds the column of powers.
func (s Spec) jammerFile(stations *position.File) (_ *position.File, err error) {
	name := text.Name(s.Jammers)
	defer room.Catch(name, &err)
	in, err := text.OpenFile(s.Jammers)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	content, err := io.ReadAll(room.Reader(in, 2))
	if err != nil {
		return nil, err
	}
	read := func(values, power string) (*position.File, error) {
		return position.Read(bytes.NewReader(content), name, position.Options{Values: values, Power: power, NominalPower: s.Power, Beside: stations})
	}
	const columns = "duty,duty_cycle,channel"
	file, err := read(columns, "")
	if err != nil {
		return nil, err
	}
	if file.LikelyPower != "" {
		return read(columns, file.LikelyPower)
	}
	_, err = read("power", "") // a column of words is no likely one
	return file, err
}

// wrap brings points that are outside a torus' period to their places among the stations.
func (s *Site) wrap(points spatial.Points) {
	torus, _ := s.Model.Metric.(spatial.Torus)
	low, _ := s.Points.Bounds()
	for a, axis := range points.Axes() {
		period := torus.Period[a]
		if low[a] >= 0 && low[a] < period {
			low[a] = 0
		}
		for i, x := range axis {
			if period > 0 && (x < low[a] || x > low[a]+period) {
				axis[i] = x - float64(period*math.Floor((x-low[a])/period))
			}
		}
	}
}
