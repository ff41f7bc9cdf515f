package cli

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

// sheet is text in two columns: a label and what it says.
type sheet struct{ strings.Builder }

func (s *sheet) row(label, format string, args ...any) {
	fmt.Fprintf(s, "%-10s %s\n", label, fmt.Sprintf(format, args...))
}

func (s *sheet) numbers(label string, byName map[string]float64) {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		parts = append(parts, fmt.Sprintf("%s = %.12g", name, byName[name]))
	}
	if parts != nil {
		s.row(label, "%s", strings.Join(parts, ", "))
	}
}

func (s *sheet) print(w io.Writer) error {
	_, err := io.WriteString(w, s.String())
	return err
}

// grouped prints a count with commas between its thousands.
func grouped[T int | int64](n T) string {
	digits := strconv.FormatInt(int64(n), 10)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

func counted[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func (s *sheet) describe(spec bench.Spec, d bench.Description) {
	space := []string{1: "on a line", 2: "in a plane", 3: "in space"}[d.Dim]
	if d.Site.File.Geographic {
		space = "on the Earth"
	}
	if spec.File == "" {
		s.row("Network", "%s %s: %s", counted(d.N, "station"), space, d.Input)
	} else {
		s.row("Network", "%s %s, from %s", counted(d.N, "station"), space, spec.File)
		s.row("Read as", "%s", d.Input)
	}
	reach := fmt.Sprintf("range %.6g", d.Range)
	if spec.Noise != 0 || d.Site.File.Geographic {
		reach += " m"
	}
	if spec.Noise != 0 {
		reach += fmt.Sprintf(" (from the power and noise, with %.4g dB lost in the first meter)", 10*math.Log10(spec.LossRatio))
	}
	s.row("Model", "α = %g, β = %.6g, ε = %g, %s, %s", d.Alpha, d.Beta, d.Epsilon, d.Metric, reach)
	s.radio(d.Radio)
	if d.Mobility != "" {
		s.row("Movement", "%s", movement(spec))
	}
	if d.Jammers > 0 {
		s.row("Jammers", "%s, from %s", grouped(d.Jammers), spec.Jammers)
	}

	parts, diameter := "connected", grouped(d.Diameter)
	if d.Components > 1 {
		parts = fmt.Sprintf("%s components, %s in the source's", grouped(d.Components), counted(d.Reachable, "station"))
	}
	if !d.DiameterExact {
		diameter = fmt.Sprintf("between %s and %s", diameter, grouped(d.DiameterMax))
	}
	s.row("Graph", "%s; diameter %s, largest degree %s, granularity 2^%.1f", parts, diameter, grouped(d.MaxDegree), d.Log2Granularity)
	if !protocol.Describe(spec.Protocol).Sourceless {
		s.row("Source", "station %s, eccentricity %s", d.SourceID, grouped(d.Eccentricity))
	}
}

func movement(spec bench.Spec) string {
	span := func(v mobility.Interval) string {
		if v.Low == v.High {
			return fmt.Sprintf("%g", v.Low)
		}
		return fmt.Sprintf("%g to %g", v.Low, v.High)
	}
	text := fmt.Sprintf("the trace, at %g s a round", spec.RoundTime)
	if spec.Mobility != "trace" && spec.Speed != nil {
		if text = fmt.Sprintf("random %s at %s a round", spec.Mobility, span(*spec.Speed)); spec.Pause.High > 0 {
			text += fmt.Sprintf(", with pauses of %s rounds", span(spec.Pause))
		}
	}
	if spec.MoveEvery > 1 {
		text += fmt.Sprintf("; positions change every %s", counted(spec.MoveEvery, "round"))
	}
	return text
}

// radio says how the radio differs from the paper's, if it does.
func (s *sheet) radio(r bench.Radio) {
	if r.LeastPower != nil {
		s.row("Powers", "from %+.3g to %+.3g dB of the nominal one, which the graph assumes", *r.LeastPower, *r.MostPower)
	}
	if r.Weak > 0 {
		s.row("", "%s too weak for an edge of full length", counted(r.Weak, "station"))
	}
	if r.Fading != "" {
		s.row("Fading", "%s, anew for each link and round", r.Fading)
	}
}

func printSummary(w io.Writer, spec bench.Spec, r *bench.Result) error {
	var s sheet
	s.describe(spec, r.Description)
	s.row("Protocol", "%s, seed %d, ν = %s", r.Protocol, r.Seed, grouped(r.Nu))
	if c := r.Constants; r.ColoringRounds > 0 || r.Audit != nil {
		s.row("Constants", "C1 = %g, c0 = %g, c1 = %g, c2 = %g, c3 = %g, c′ = %d, c_ε = %g, p_max = 1/%.6g, K = %g, a = %g",
			c.C1, c.DensityLength, c.DensityNeed, c.PlayoffLength, c.PlayoffNeed, c.Repeats, c.PlayoffBoost, 1/c.PMax, c.K, c.A)
	}
	s.numbers("Parameters", r.Parameters)
	if r.Outside != "" {
		s.row("Note", "outside the paper's model, so its theorems and lemmas are not claimed: %s", r.Outside)
	}
	if r.GraphRound > 0 {
		s.row("", "the graph, and with it D and Δ, is that of round %d, with all stations", r.GraphRound)
	}
	s.row("Result", "%s", verdict(r))
	if r.Running != nil {
		s.row("Running", "%s of %s at the end, after %s and %s", grouped(*r.Running), counted(r.N, "station"), counted(*r.Stops, "stop"), counted(*r.Starts, "start"))
	}
	if protocol.Describe(r.Protocol).Registered {
		s.row("Rounds", "%s; %s", grouped(r.Rounds), counted(r.Transmissions, "transmission"))
		if r.AtLimit {
			s.row("", "--max-rounds ended the run, before all stations had finished")
		}
		if r.FirstWake != nil {
			s.row("", "the first station woke after round %s", grouped(*r.FirstWake))
		}
		s.numbers("Counts", r.Counts)
		s.outputs(r.Stations.Outputs)
	} else {
		s.stages(r)
	}
	if r.Hint != "" {
		s.row("Hint", "%s", r.Hint)
	}
	s.row("Time", "%.2f s %s", r.Seconds, pathTaken(r))
	return s.print(w)
}

// outputs gives the range and the mean of each.
func (s *sheet) outputs(columns []protocol.Column) {
	label := "Outputs"
	for _, c := range columns {
		values := slices.DeleteFunc(slices.Clone(c.Values), math.IsNaN)
		text := "no station has one"
		if len(values) > 0 {
			text = fmt.Sprintf("from %.6g to %.6g, mean %.6g", slices.Min(values), slices.Max(values), stat.Mean(values, nil))
		}
		if missing := len(c.Values) - len(values); missing > 0 && len(values) > 0 {
			text += "; none at " + counted(missing, "station")
		}
		s.row(label, "%s: %s", c.Name, text)
		label = ""
	}
}

// stages tells how a built-in protocol spent its rounds, and of its audit.
func (s *sheet) stages(r *bench.Result) {
	rounds := fmt.Sprintf("%s = %s coloring + %s spread", grouped(r.Rounds), grouped(r.ColoringRounds), grouped(r.SpreadRounds))
	if r.IdleRounds > 0 {
		rounds += fmt.Sprintf(" + %s idle", grouped(r.IdleRounds))
	}
	s.row("Rounds", "%s; %s", rounds, counted(r.Transmissions, "transmission"))
	if r.EndRounds != nil && *r.EndRounds != r.Rounds {
		s.row("", "to the end of the schedule: %s; %s", grouped(*r.EndRounds), counted(*r.EndTransmissions, "transmission"))
	}
	if r.ColoringRounds > 0 && r.Quitters != nil {
		s.row("Coloring", "%s of %s quit", grouped(*r.Quitters), counted(r.N, "station"))
	}
	if r.ColoringRounds == 0 && r.Protocol != "sbroadcast-uncolored" && r.Stations.Color != nil && r.Stations.Color[r.Source] == 2*r.Constants.PMax {
		s.row("", "with so few stations, the first probability is already p_max: all get one color at once")
	}
	if r.FirstWake != nil {
		s.row("Slots", "of %s; the first station woke after round %s, and the task took %s from then",
			counted(r.SlotRounds, "round"), grouped(*r.FirstWake), counted(*r.RoundsSinceWake, "round"))
	}
	if law := float64(r.Diameter) * math.Log2(float64(r.N)); law > 0 && r.SpreadRounds > 0 && r.Success && r.GraphRound == 0 {
		s.row("", "the spread took %.3g × D·log n, with D·log n = %s", float64(r.SpreadRounds)/law, grouped(int(math.Round(law))))
	}
	if a := r.Audit; a != nil {
		s.row("Audit", "%s, measured on the balls around all colored stations: the lemmas %s", counted(a.Colors, "color"), map[bool]string{true: "hold", false: "FAIL"}[a.Holds])
		s.row("Lemma 1", "largest total of one color within 1: %.3g, at station %s (at most 1 is wanted)", a.Lemma1Max, a.Lemma1At)
		s.row("Lemma 2", "smallest total of the heaviest color within ε/2: %.3g = %.3g × 2·p_max, at station %s (at least 0.25 × is wanted)", a.Lemma2Min, a.Lemma2Ratio, a.Lemma2At)
	}
}

func verdict(r *bench.Result) string {
	judged, noun, about := r.Reachable, "station", protocol.Describe(r.Protocol)
	if r.Judged != nil {
		judged = *r.Judged
	} else if about.Sourceless {
		judged = r.N
	}
	if r.Running != nil {
		noun = "running station"
	}
	all := "all " + counted(judged, noun)
	if r.Components > 1 && !about.Sourceless && r.Site.Changes.Paths == nil {
		all += " of the source's component"
	}
	switch {
	case !r.Success:
		text, separator := "FAILED: "+r.Failure, ": "
		for _, id := range r.CulpritIDs {
			text, separator = text+separator+id.String(), ", "
		}
		if len(r.Culprits) > len(r.CulpritIDs) {
			if text += ", …"; !about.Judged {
				text += " (--stations has them all)"
			}
		}
		return text
	case r.Achieved != "":
		return "success: " + r.Achieved
	case about.Judged:
		return "success: the judge found no fault"
	case about.Registered:
		return "success: " + all + " finished"
	case r.LeaderID != nil:
		return fmt.Sprintf("success: %s elected station %s, whose drawn id is %s", all, r.LeaderID, r.Decision)
	case r.Protocol == "alert":
		return fmt.Sprintf("success: %s know that %s alert was raised", all, []string{"no", "an"}[r.Decision.Low])
	case r.Decision != nil:
		return fmt.Sprintf("success: %s decided %s", all, r.Decision)
	case r.Protocol == "coloring":
		return fmt.Sprintf("success: all %s colored", counted(r.Informed, noun))
	case r.FirstWake != nil:
		return "success: " + all + " awake"
	case r.Informed > judged:
		return fmt.Sprintf("success: %s informed, and %s beyond it", all, grouped(r.Informed-judged))
	}
	return "success: " + all + " informed"
}

func pathTaken(r *bench.Result) string {
	switch {
	case r.Path == "reference":
		return "on the reference path, pair by pair"
	case r.Path == "slow" && r.SIMD != "off":
		return "partly on the slow path, as some rounds' powers were too far apart for the vector code (" + r.SIMD + ")"
	case r.Path == "slow":
		return "on the slow path, as the vector code does not take this metric, α or spread of powers"
	case r.SIMD == "off":
		return "on the fast path, without vector instructions"
	}
	return "on the vector path (" + r.SIMD + ")"
}
