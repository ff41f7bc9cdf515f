package idfile

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Event stops or starts a station after a round.
type Event struct {
	Station int
	Round   int64
	Start   bool
}

const lastRound = 1 << 52

// eventColumns returns the columns that a header names as the id, the round and the event, or nil.
func eventColumns(header []string) []int {
	named := func(name string) int {
		return slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(cell, name) })
	}
	id := slices.IndexFunc(header, func(name string) bool { return kindOf(name) == tabular.ID })
	if columns := []int{id, named("round"), named("event")}; !slices.Contains(columns, -1) {
		return columns
	}
	return nil
}

func isEvent(cell []byte) bool {
	return strings.EqualFold(string(cell), "stop") || strings.EqualFold(string(cell), "start")
}

// Events reads a table id,round,event, whose header may be left out. The events stay in the file's order.
func Events(r io.Reader, path string, stations Stations) (events []Event, err error) {
	defer room.Catch(text.Name(path), &err)
	if events, err = stations.events(r); err != nil {
		return nil, text.Locate(text.Name(path), err)
	}
	return events, nil
}

func (s Stations) events(r io.Reader) (events []Event, err error) {
	in, err := text.Plain(r)
	if err != nil {
		return nil, err
	}
	table, err := tabular.Open(in, tabular.Options{Vocabulary: tabular.Vocabulary{
		Kind:   kindOf,
		Proves: func(cells []string) bool { return eventColumns(cells) != nil },
		Record: func(row *tabular.Row) bool {
			return isEvent(row.Cell(2)) && !strings.HasPrefix(string(row.Cell(0)), "#")
		},
	}})
	if err != nil {
		return nil, err
	}
	columns := eventColumns(table.Names)
	switch {
	case table.Names == nil: // what seems a title may be a faulty row
		columns, table.Sample = []int{0, 1, 2}, append(slices.Clone(table.Titles), table.Sample...)
	case columns == nil:
		return nil, text.Errorf(table.Header, "expected a header that names id, round and event")
	}
	numbers := table.Numbers()
	for _, row := range table.Data {
		numbers.Observe(row.Cell(columns[1]))
	}
	numbers.FindWholeGroups()
	err = tabular.Each(table.Sample, table.Next, func(row *tabular.Row) error {
		switch {
		case row.Comment:
			return nil
		case table.Names == nil && row.Filled() != 3:
			return text.Errorf(row.Place, "expected 3 fields, id,round,event, but found %d", row.Filled())
		case table.Names != nil && !table.Fits(row):
			return table.WrongLength(row, "")
		}
		event, err := s.event(row.Cell(columns[0]), row.Cell(columns[1]), row.Cell(columns[2]), numbers)
		if err != nil {
			return text.Errorf(row.Place, "%v", err)
		}
		events = room.Append(events, event)
		return nil
	})
	return events, err
}

func (s Stations) event(id, round, kind []byte, numbers number.Parser) (Event, error) {
	station, unknown := s.Find(string(id))
	after, whole := wholeNumber(string(round), numbers)
	switch {
	case unknown != nil:
		return Event{}, unknown
	case !whole || after > lastRound:
		return Event{}, fmt.Errorf("expected a round, a whole number from 0 to 2^52, not %.40q%s", round, number.Advice(string(round)))
	case !isEvent(kind):
		return Event{}, fmt.Errorf("expected the event stop or start, not %.40q", kind)
	}
	return Event{station, int64(after), strings.EqualFold(string(kind), "start")}, nil
}
