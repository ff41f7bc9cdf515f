package idfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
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
	listed  []uint64 // a bit for each station that add has taken
	added   bool     // whether it has taken any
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
	senders, ascending := r.senders, true
	for at, last := 0, int64(-1); at < len(line); at++ {
		start, number := at, int64(0)
		if at+8 <= len(line) {
			var digits int
			number, digits = leadingDigits(binary.LittleEndian.Uint64(line[at : at+8 : at+8]))
			at += digits
		}
		for ; at < len(line) && line[at]-'0' <= 9; at++ {
			number = 10*number + int64(line[at]-'0')
		}
		if uint(at-start-1) >= 18 || line[start] == '0' && at-start > 1 || at < len(line) && !isSeparator[line[at]] || uint64(number-first) >= uint64(r.N) || len(senders) == r.N {
			return false
		}
		if number <= last {
			ascending = false
		}
		senders, last = append(senders, int(number-first)), number
	}
	if ascending { // so none is listed twice
		r.senders = senders
		return true
	}
	r.senders = senders[:0]
	return !slices.ContainsFunc(senders, func(station int) bool { return !r.add(station) })
}

var isSeparator = func() (is [256]bool) {
	for _, c := range []byte(separators) {
		is[c] = true
	}
	return is
}()

// leadingDigits reads the digits with which eight bytes begin, all at once.
func leadingDigits(word uint64) (number int64, digits int) {
	const each = 0x0101010101010101
	word ^= '0' * each
	digits = bits.TrailingZeros64((word|(word+(0x80-10)*each))&(0x80*each)) / 8
	word = (word << (64 - 8*uint(digits))) * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	return int64((word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff) * (10000<<32 + 1) >> 32), digits
}

func (r *round) reset() {
	for i := 0; r.added && i < len(r.senders); i++ {
		r.listed[r.senders[i]>>6] = 0
	}
	r.senders, r.added = r.senders[:0], false
}

// add reports whether the station is new to the round.
func (r *round) add(station int) bool {
	word, bit := &r.listed[station>>6], uint64(1)<<(station&63)
	if *word&bit != 0 {
		return false
	}
	*word |= bit
	r.senders, r.added = append(r.senders, station), true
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
