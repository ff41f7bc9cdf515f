package bench

import (
	"cmp"
	"math"
	"slices"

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
	return idfile.Values(file, path, s.stations(), most)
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
