package cli

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/kernel/medium"
	"github.com/sinrsim/sinrsim/internal/view/picture"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// drawRound finds the reception zones by resolving the round for a listener at every pixel.
func drawRound(w io.Writer, format string, site *bench.Site, options kernel.Options, round kernel.Round) (err error) {
	points := mapAt(site, round.Number)
	stopped := make([]bool, points.Len())
	for station := range stopped {
		stopped[station] = !site.Runs(station, round.Number)
	}
	senders := slices.DeleteFunc(slices.Sorted(slices.Values(round.Senders)), func(station int) bool { return stopped[station] })
	round.Senders, round.Jammers = senders, jammersOnMap(site)
	d := picture.Diagram{
		Title:  fmt.Sprintf("Round %d, α = %g, β = %.4g", round.Number, site.Model.Alpha, site.Model.Beta),
		Points: points, Senders: senders, ID: site.File.IDs.Text, Stopped: stopped, Jammers: markJammers(site),
	}
	var jammers []medium.Jammer
	for i, j := range round.Jammers {
		jammers, d.Jammers[i].Quiet = append(jammers, medium.Jammer(j)), true
	}
	for _, i := range medium.Jamming(nil, jammers, round.Seed, round.Number) {
		d.Jammers[i].Quiet = false
	}
	d.Hear = func(probes spatial.Points) ([]int, error) {
		all := spatial.NewPoints(len(senders)+probes.Len(), points.Dim())
		probing := kernel.Round{Powers: make([]float64, all.Len()), Jammers: round.Jammers, Seed: round.Seed, Number: round.Number}
		for i, station := range senders {
			all.Set(i, points.At(station))
			if probing.Senders, probing.Powers[i] = append(probing.Senders, i), 1; round.Powers != nil {
				probing.Powers[i] = round.Powers[station]
			}
		}
		for a, axis := range all.Axes() {
			copy(axis[len(senders):], probes.Axes()[a])
		}
		heard, err := whomEachHears(all, site.Model, options, probing)
		if err != nil {
			return nil, err
		}
		for i, sender := range heard {
			if sender >= 0 {
				heard[i] = senders[sender]
			}
		}
		return heard[len(senders):], nil
	}
	if round.Powers != nil {
		d.Title += ", unequal powers"
		d.Range = func(station int) float64 { return math.Pow(round.Powers[station], 1/site.Model.Alpha) }
	}
	if site.Model.Fading != kernel.NoFading { // a probe on a station's spot has another draw than the station
		d.Title += ", Rayleigh fading"
		if d.Faded, err = whomEachHears(points, site.Model, options, round); err != nil {
			return err
		}
	}
	if site.File.Geographic {
		d.Title += ", with distances taken on this map"
	}
	return picture.WriteDiagram(w, format, d)
}

// whomEachHears returns a sender for each station, or -1.
func whomEachHears(points spatial.Points, model kernel.Model, options kernel.Options, round kernel.Round) ([]int, error) {
	resolver, err := kernel.NewResolver(points, model, options)
	if err != nil {
		return nil, err
	}
	defer resolver.Close()
	receptions, err := resolver.ResolveRound(round)
	heard := slices.Repeat([]int{-1}, points.Len())
	for _, r := range receptions {
		heard[r.Receiver] = r.Sender
	}
	return heard, err
}
