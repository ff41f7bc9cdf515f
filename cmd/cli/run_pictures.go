package cli

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/files/outfile"
	"github.com/sinrsim/sinrsim/internal/view/picture"
	"github.com/sinrsim/sinrsim/internal/view/replay"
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

// mapOf returns the positions to draw, in ranges.
func mapOf(site *bench.Site) spatial.Points {
	if site.File.Geographic {
		return site.File.Flat().InUnits(site.Range)
	}
	return site.Points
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
		Points: mapOf(result.Site), InformedRound: table.InformedRound, Color: table.Color, Powers: result.Site.Powers,
		Source: -1, ID: result.Site.File.IDs.Text,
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
