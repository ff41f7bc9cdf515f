package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/sinrsim/sinrsim/kernel"
)

// explainer says, for each round, why one station did or did not hear.
type explainer struct {
	out     io.Writer
	site    *changingSite
	station int
	json    bool
	rounds  []explainedRound
}

type explainedRound struct {
	Round       int64           `json:"round"`
	Sends       bool            `json:"sends"`
	Hears       bool            `json:"hears"`
	Nearest     json.RawMessage `json:"nearest"`
	Distance    finiteOrNull    `json:"distance"`
	Signal      finiteOrNull    `json:"signal_db"`
	Near        finiteOrNull    `json:"near_interference_db"`
	Far         finiteOrNull    `json:"far_interference_db"`
	NearSenders int             `json:"near_senders"`
	FarSenders  int             `json:"far_senders"`
	SINR        finiteOrNull    `json:"sinr_db"`
	Margin      finiteOrNull    `json:"margin_db"`
	Sender      json.RawMessage `json:"sender"`
	Level       int             `json:"level"`
	Chance      *float64        `json:"chance,omitempty"`
	Jammers     int             `json:"jammers,omitempty"`
	Stopped     bool            `json:"stopped,omitempty"`
}

type finiteOrNull float64

func (x finiteOrNull) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(x), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(x))
}

func (x *explainer) print(round kernel.Round) error {
	e, err := kernel.ExplainRound(x.site.points, x.site.Model, round, x.station)
	if err != nil {
		return err
	}
	if x.json {
		x.collect(round.Number, e)
		return nil
	}
	var s sheet
	ids := x.site.File.IDs
	fmt.Fprintf(&s, "Round %d: station %s %s\n", round.Number, ids.Text(x.station), x.reason(e))
	if e.Nearest >= 0 && !e.Sends {
		s.row("  Signal", "%s from station %s, %.6g ranges away", overNoise(e.Signal), ids.Text(e.Sender), e.Distance)
		s.row("  Near", "%s of interference from %s within %d ranges", overNoise(e.Near), counted(e.NearSenders, "other sender"), kernel.NearRadius)
		s.row("  Far", "%s of interference from %s beyond", overNoise(e.Far), counted(e.FarSenders, "sender"))
		if e.Jammers > 0 {
			s.row("  Jammers", "%d of those", e.Jammers)
		}
		s.row("  SINR", "%.2f dB against β = %.2f dB: a margin of %+.3g dB", e.SINR, 10*math.Log10(x.site.Model.Beta), e.Margin)
		if x.fades() {
			s.row("  Fading", "these are means; the chance to hear station %s is %.3g", ids.Text(e.Sender), e.Chance)
		}
	}
	return s.print(x.out)
}

func (x *explainer) fades() bool { return x.site.Model.Fading != kernel.NoFading }

func overNoise(decibels float64) string {
	if math.IsInf(decibels, -1) {
		return "none"
	}
	return fmt.Sprintf("%+.2f dB over the noise", decibels)
}

func (x *explainer) reason(e kernel.Explanation) string {
	best, outOfRange := "nearest", e.Distance > 1
	if x.site.Powers != nil {
		best, outOfRange = "strongest", e.Signal < 10*math.Log10(x.site.Model.Beta)
	}
	switch {
	case e.Off:
		return "does not hear, because it is stopped."
	case e.Sends:
		return "does not hear, because it sends."
	case e.Nearest < 0 && x.site.tuned != nil:
		return "does not hear, because no station sends on its channel."
	case e.Nearest < 0 && e.Jammers > 0:
		return "does not hear, because only jammers send."
	case e.Nearest < 0:
		return "does not hear, because nobody sends."
	case e.Hears:
		return "hears station " + x.site.File.IDs.Text(e.Sender) + "."
	case x.fades():
		return "does not hear, because no sender passes β under this round's fading."
	case outOfRange:
		return "does not hear, because the " + best + " sender is out of range."
	case e.Distance == 0:
		return "does not hear, because several senders stand on its spot."
	}
	return "does not hear, because interference drowns the " + best + " sender."
}

func (x *explainer) collect(round int64, e kernel.Explanation) {
	r := explainedRound{
		Round: round, Sends: e.Sends, Hears: e.Hears, Distance: finiteOrNull(math.Inf(1)),
		Signal: finiteOrNull(e.Signal), Near: finiteOrNull(e.Near), Far: finiteOrNull(e.Far),
		NearSenders: e.NearSenders, FarSenders: e.FarSenders, SINR: finiteOrNull(e.SINR), Margin: finiteOrNull(e.Margin),
		Level: e.Level, Jammers: e.Jammers, Stopped: e.Off,
	}
	if e.Nearest >= 0 {
		r.Nearest, r.Distance = x.site.File.IDs.AppendJSON(nil, e.Nearest), finiteOrNull(e.Distance)
		r.Sender = x.site.File.IDs.AppendJSON(nil, e.Sender)
	}
	if x.fades() {
		r.Chance = &e.Chance
	}
	x.rounds = append(x.rounds, r)
}

func (x *explainer) end() error {
	if !x.json {
		return nil
	}
	return printJSON(x.out, map[string]any{
		"station": json.RawMessage(x.site.File.IDs.AppendJSON(nil, x.station)), "rounds": append([]explainedRound{}, x.rounds...),
	})
}
