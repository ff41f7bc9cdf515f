package idfile

import (
	"fmt"
	"io"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

const (
	delimiters = ",;\t"
	separators = delimiters + " "
)

// Rounds calls visit with the senders of each line, as soon as the line has arrived. An empty line
// is a round in which nobody sends.
func Rounds(r io.Reader, path string, stations Stations, visit func(senders []int) error) error {
	name := text.Name(path)
	in, err := text.Stream(r)
	if err != nil {
		return text.Locate(name, err)
	}
	lines := text.NewLines(in.Reader)
	lines.Limit = text.MaxInMemory // a round may list millions of senders
	round := round{Stations: stations, listed: make([]uint64, (stations.N+63)/64)}
	for lines.Next() {
		line := text.Trim(lines.Text)
		if tabular.SkipsLine(line, lines.Number) {
			continue
		}
		if err = round.parse(string(line)); err == nil {
			err = visit(round.senders)
		}
		if usage.Is(err) {
			return fmt.Errorf("%s:%d: %w", name, lines.Number, err)
		} else if err != nil {
			return err
		}
	}
	if lines.Err != nil {
		return usage.Errorf("%s:%d: %w", name, lines.Number+1, lines.Err)
	}
	return nil
}

// round holds the senders of one line, and the memory that the next reuses.
type round struct {
	Stations
	senders []int
	ids     []string
	listed  []uint64
}

// parse takes spaces as part of the ids if the line makes no sense otherwise, since a spreadsheet
// puts no quotes around them.
func (r *round) parse(line string) error {
	err := r.split(line, separators)
	if err == nil || !strings.Contains(line, " ") {
		return err
	}
	found := len(r.senders)
	whole := r.split(line, delimiters)
	if whole == nil || len(r.ids) > 1 && (found == 0 || len(r.senders) >= found) {
		return whole
	}
	return err
}

func (r *round) split(line, separators string) (err error) {
	for _, station := range r.senders {
		r.listed[station/64] = 0
	}
	r.senders = r.senders[:0]
	if r.ids, err = tabular.List(r.ids[:0], line, separators); err != nil {
		return usage.Errorf("%w", err)
	}
	for _, id := range r.ids {
		station, err := r.Find(id)
		if err != nil {
			return err
		}
		if r.listed[station/64]>>(station%64)&1 != 0 {
			return usage.Errorf("station %s is listed twice in one round", id)
		}
		r.listed[station/64] |= 1 << (station % 64)
		r.senders = append(r.senders, station)
	}
	return nil
}
