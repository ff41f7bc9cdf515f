package bench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/idfile"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/protocol"
)

func (s *Site) readValues(path string, most uint64) (values []uint64, given []bool, err error) {
	file, err := text.OpenFile(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	return idfile.Values(file, path, s.stations(), most, func(warning string) { s.File.Warnings = append(s.File.Warnings, warning) })
}

// wakeValue is the flag --wake, which notes that it was given.
type wakeValue struct{ spec *Spec }

func (w wakeValue) String() string { return w.spec.Wake }
func (w wakeValue) Type() string   { return "string" }

func (w wakeValue) Set(text string) error {
	w.spec.Wake, w.spec.wakeGiven = text, true
	return nil
}

// firstPresent returns the first station to appear in a trace that does not begin with all, or else the default source.
func (s *Site) firstPresent() int {
	entry, known := make([]int64, s.Points.Len()), make([]bool, s.Points.Len())
	for _, e := range s.Changes.Presence {
		if !known[e.Station] && e.Start {
			entry[e.Station] = e.Round
		}
		known[e.Station] = true
	}
	if slices.Max(entry) == 0 {
		return protocol.DefaultSource
	}
	return slices.Index(entry, slices.Min(entry))
}

// readWakeTimes also makes the first station to wake the source.
func (s Spec) readWakeTimes(site *Site, o *protocol.Options) error {
	if s.WakeFile == "" {
		return nil
	}
	rounds, given, err := site.readValues(s.WakeFile, 1<<52)
	if err != nil {
		return err
	}
	if (s.builtIn() == "wakeup" || s.builtIn() == "") && !slices.Contains(given, true) {
		return usage.Errorf("%s lists no station, and %s needs one that wakes", text.Name(s.WakeFile), s.Protocol)
	}
	o.WakeTimes = make([]int64, len(rounds))
	for v, round := range rounds {
		if o.WakeTimes[v] = protocol.Never; !given[v] {
			continue
		}
		if o.WakeTimes[v] = int64(round); o.Source == protocol.DefaultSource || round < rounds[o.Source] {
			o.Source = v
		}
	}
	return nil
}

func (s Spec) readInputs(site *Site, o *protocol.Options) error {
	if s.InputsFile == "" {
		return nil
	}
	values, given, err := site.readValues(s.InputsFile, cmp.Or(s.MaxInput, math.MaxUint64))
	if err != nil {
		return err
	}
	if missing := slices.Index(given, false); missing >= 0 {
		return usage.Errorf("%s has no input for station %s; consensus needs one for every station", s.InputsFile, site.id(missing))
	}
	o.Inputs, o.MaxInput = values, cmp.Or(s.MaxInput, slices.Max(values))
	return nil
}

// inputColumns lists the columns that the protocol takes from the position file.
func (s Spec) inputColumns() string {
	var names []string
	for _, input := range s.columnInputs() {
		names = append(names, input.Name)
	}
	return strings.Join(names, ",")
}

func (s Spec) columnInputs() []protocol.Input {
	return slices.DeleteFunc(protocol.Inputs(s.Protocol), protocol.Input.IsCoordinate)
}

// takeColumns gives the protocol its inputs from the position file.
func (s Spec) takeColumns(site *Site, o *protocol.Options, hooks Hooks) error {
	for _, input := range s.columnInputs() {
		values := site.File.Values[input.Name]
		switch empty := slices.IndexFunc(values, math.IsNaN); {
		case s.File == "": // the protocol says what it lacks
		case values == nil && input.Optional:
			hooks.warn([]string{fmt.Sprintf("%s has no column %q, so %s runs without that input", text.Name(s.File), input.Name, s.Protocol)})
		case values == nil:
			return usage.Errorf("%s has no column %q, which %s needs", text.Name(s.File), input.Name, s.Protocol)
		case empty >= 0 && !input.Optional:
			return usage.Errorf("%s has no %q for station %s; %s needs one for every station", text.Name(s.File), input.Name, site.id(empty), s.Protocol)
		default:
			o.Columns = append(o.Columns, protocol.Column{Name: input.Name, Values: values})
		}
	}
	return nil
}
