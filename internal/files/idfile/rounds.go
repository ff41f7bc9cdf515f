package idfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

const (
	delimiters = ",;\t"
	separators = delimiters + " "
)

// Rounds calls visit with the senders of each line, as soon as the line has arrived. An empty line
// is a round in which nobody sends.
func Rounds(r io.Reader, path string, stations Stations, visit func(senders []int) error) (err error) {
	name := text.Name(path)
	defer room.Catch(name, &err)
	in, err := text.Stream(r)
	if err != nil {
		return text.Locate(name, err)
	}
	lines := text.NewLines(in.Reader)
	lines.Limit = text.MaxInMemory // a round may list millions of senders
	round := round{Stations: stations, listed: make([]uint64, (stations.N+63)/64)}
	lines.Check = round.checkStart
	for lines.Next() {
		line := text.Trim(lines.Text)
		if tabular.SkipsLine(line, lines.Number) {
			continue
		}
		if err = round.parse(line); err == nil {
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
func (r *round) parse(raw []byte) error {
	if r.takeNumbers(raw) {
		return nil
	}
	room.Take(len(raw), 2)
	line := string(raw)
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

// checkStart refuses a line that has outgrown any usual round and has gone wrong already. Cutting
// the line makes a fault of its own, but not the same one at two places.
func (r *round) checkStart(start []byte) error {
	if start = bytes.TrimSpace(start); len(start) < 1<<20+32*r.N || tabular.SkipsLine(start, 0) {
		return nil
	}
	early, late := r.parse(start[:len(start)/2]), r.parse(start)
	if early == nil || late == nil || early.Error() != late.Error() || errors.Is(early, tabular.ErrOpenQuote) {
		return nil
	}
	return early
}

// takeNumbers is split for the lines that programs write: plain numbers among consecutive ids, with
// one separator between. It gives up on all else, and leaves every error to split.
func (r *round) takeNumbers(line []byte) bool {
	first, ok := r.IDs.Consecutive()
	if !ok {
		return false
	}
	r.reset()
	for at := 0; at < len(line); at++ {
		start, number := at, int64(0)
		for ; at < len(line) && line[at]-'0' <= 9; at++ {
			number = 10*number + int64(line[at]-'0')
		}
		if digits := at - start; digits == 0 || digits > 18 || digits > 1 && line[start] == '0' ||
			at < len(line) && line[at] != ' ' && strings.IndexByte(delimiters, line[at]) < 0 ||
			uint64(number-first) >= uint64(r.N) || !r.add(int(number-first)) {
			return false
		}
	}
	return true
}

func (r *round) reset() {
	for _, station := range r.senders {
		r.listed[station>>6] = 0
	}
	r.senders = r.senders[:0]
}

// add reports whether the station is new to the round.
func (r *round) add(station int) bool {
	word, bit := &r.listed[station>>6], uint64(1)<<(station&63)
	if *word&bit != 0 {
		return false
	}
	*word |= bit
	r.senders = append(r.senders, station)
	return true
}

func (r *round) split(line, separators string) (err error) {
	r.reset()
	if r.ids, err = tabular.List(r.ids[:0], line, separators, r.N+1); err != nil {
		return usage.Errorf("%w", err)
	}
	for _, id := range r.ids {
		station, err := r.Find(id)
		if err != nil {
			return err
		}
		if !r.add(station) {
			return usage.Errorf("station %s is listed twice in one round", id)
		}
	}
	return nil
}
