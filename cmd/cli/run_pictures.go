package cli

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/files/outfile"
	"github.com/sinrsim/sinrsim/internal/view/picture"
	"github.com/sinrsim/sinrsim/internal/view/replay"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
)

func plotFormat(path string) (string, error) {
	if path == "" {
		return "", nil
	}
	if filepath.Ext(path) == "" && outfile.IsStream(path) {
		return "svg", nil
	}
	return picture.Format(path)
}

// onMap returns where to draw points that are in ranges.
func onMap(site *bench.Site, points spatial.Points) spatial.Points {
	if !site.File.Geographic {
		return points
	}
	return site.File.Flatten(points.InUnits(1 / site.Range)).InUnits(site.Range)
}

// mapAt returns where to draw the stations in a round.
func mapAt(site *bench.Site, round int64) spatial.Points {
	return onMap(site, positionsAt(site.Points, site.Changes.Paths, round))
}

// mapOfSpread has each station where it was informed, so that the front shows however the stations mix later.
func mapOfSpread(result *bench.Result) spatial.Points {
	site, informed := result.Site, result.Stations.InformedRound
	if site.Changes.Paths == nil || informed == nil {
		return mapAt(site, result.Rounds)
	}
	points := spatial.NewPoints(site.Points.Len(), site.Points.Dim())
	for station, round := range informed {
		if round == protocol.Never {
			round = result.Rounds
		}
		site.Changes.Paths.At(max(round, 1), points, station, station+1)
	}
	return onMap(site, points)
}

// jammersOnMap returns the site's jammers where they are drawn.
func jammersOnMap(site *bench.Site) []kernel.Jammer {
	jammers := slices.Clone(site.Changes.Jammers)
	if site.File.Geographic && jammers != nil {
		points := spatial.NewPoints(len(jammers), 3)
		for i, j := range jammers {
			points.Set(i, j.At)
		}
		points = onMap(site, points)
		for i := range jammers {
			jammers[i].At = points.At(i)
		}
	}
	return jammers
}

func markJammers(site *bench.Site) (marks []picture.Jammer) {
	for _, j := range jammersOnMap(site) {
		marks = append(marks, picture.Jammer{At: j.At, Reach: math.Pow(j.Power, 1/site.Model.Alpha)})
	}
	return marks
}

// followSwitches passes the stops and starts to a replay too.
func followSwitches(hooks *bench.Hooks, changes *replay.Changes) {
	other := hooks.Event
	hooks.Event = func(e protocol.Event) {
		if changes.Switch(e.Station, e.Round, e.Start); other != nil {
			other(e)
		}
	}
}

func (r *runFlags) writeReplay(cmd *cobra.Command, w io.Writer, result *bench.Result, traffic *replay.Traffic, changes *replay.Changes) error {
	if site := result.Site; site.Changes.Paths != nil {
		changes.At, changes.Every = func(round int64) spatial.Points { return mapAt(site, round) }, r.spec.MoveEvery
		if torus, ok := site.Model.Metric.(spatial.Torus); ok && site.File.Trace == nil {
			changes.Period = torus.Period
		}
	}
	return replay.Write(w, r.pictureOf(cmd, result), outcomeOf(result), traffic, changes)
}

// foldsColoring reports whether a protocol colors first, so that its pictures begin afterwards.
func foldsColoring(name string) bool {
	return slices.Contains([]string{"sbroadcast", "alert", "wakeup-colored"}, name) && !protocol.Describe(name).Registered
}

// hasTimeline reports whether a protocol gives its stations rounds to replay.
func hasTimeline(name string) bool { return name != "coloring" || protocol.Describe(name).Registered }

func outcomeOf(result *bench.Result) replay.Outcome {
	text := fmt.Sprintf("After %s, %s", counted(result.Rounds, "round"), verdict(result))
	if result.AtLimit {
		text += "; --max-rounds ended the run, before all stations had finished"
	}
	if result.Hint != "" {
		text += ". Hint: " + result.Hint
	}
	return replay.Outcome{Rounds: result.Rounds, Failed: !result.Success, Verdict: text}
}

func (r *runFlags) pictureOf(cmd *cobra.Command, result *bench.Result) picture.Run {
	about, table := protocol.Describe(result.Protocol), result.Stations
	run := picture.Run{
		Title: r.title, Panels: r.panels, Finishing: about.Registered,
		Points: mapOfSpread(result), InformedRound: table.InformedRound, Color: table.Color, Powers: result.Site.Powers,
		Source: -1, ID: result.Site.File.IDs.Text, Moves: result.Site.Changes.Paths != nil, Jammers: markJammers(result.Site),
	}
	for _, runs := range table.Running {
		run.Stopped = append(run.Stopped, !runs)
	}
	if !cmd.Flags().Changed("title") {
		run.Title = fmt.Sprintf("%s on %s stations, seed %d", result.Protocol, grouped(result.N), result.Seed)
		if result.Fading != "" {
			run.Title += ", with Rayleigh fading"
		}
	}
	for _, output := range table.Outputs {
		run.Outputs = append(run.Outputs, picture.Output(output))
	}
	if run.InformedRound != nil && run.InformedRound[result.Source] == 0 && result.FirstWake == nil && !about.Sourceless {
		run.Source = result.Source
	}
	if foldsColoring(result.Protocol) {
		run.ColoringRounds = result.ColoringRounds
	}
	return run
}
