package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/view/picture"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// drawRound finds the reception zones by resolving the round for a listener at every pixel.
func drawRound(w io.Writer, format string, site *bench.Site, options kernel.Options, round int64, senders []int) error {
	slices.Sort(senders)
	points, first := mapOf(site), make([]int, len(senders))
	for i := range first {
		first[i] = i
	}
	hear := func(probes spatial.Points) ([]int, error) {
		all := spatial.NewPoints(len(senders)+probes.Len(), points.Dim())
		for i, station := range senders {
			all.Set(i, points.At(station))
		}
		for a, axis := range all.Axes() {
			copy(axis[len(senders):], probes.Axes()[a])
		}
		resolver, err := kernel.NewResolver(all, site.Model, options)
		if err != nil {
			return nil, err
		}
		defer resolver.Close()
		receptions, err := resolver.Resolve(first)
		heard := slices.Repeat([]int{-1}, probes.Len())
		for _, r := range receptions {
			heard[r.Receiver-len(senders)] = senders[r.Sender]
		}
		return heard, err
	}
	title := fmt.Sprintf("Round %d, α = %g, β = %.4g", round, site.Model.Alpha, site.Model.Beta)
	if site.File.Geographic {
		title += ", with distances taken on this map"
	}
	return picture.WriteDiagram(w, format, picture.Diagram{Title: title, Points: points, Senders: senders, ID: site.File.IDs.Text, Hear: hear})
}
