// Package idfile reads the small text formats that refer to stations by id: rounds, wake times and
// consensus inputs.
package idfile

import (
	"fmt"
	"io"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position"
)

// Stations are those that a file may name.
type Stations struct {
	IDs position.IDs
	N   int
}

// Find returns the station that has an id.
func (s Stations) Find(id string) (int, error) {
	station, ok := s.IDs.Find(id)
	if !ok || station >= s.N {
		return 0, usage.Errorf("no station has the id %.40q; the ids begin with %s and end with %s", id, s.IDs.Text(0), s.IDs.Text(s.N-1))
	}
	return station, nil
}

// eachLine calls visit with the fields of every line that is not a # comment. Fields are parted by
// spaces, commas or semicolons, and may be quoted.
func eachLine(r io.Reader, path string, visit func(fields []string) error) error {
	name := text.Name(path)
	in, err := text.Plain(r)
	if err != nil {
		return usage.Errorf("%s: %w", name, err)
	}
	lines := text.NewLines(in)
	lines.Limit = text.MaxInMemory // a round may list millions of senders
	var fields []string
	for lines.Next() {
		line := string(text.Trim(lines.Text))
		if strings.HasPrefix(line, "#") || lines.Number == 1 && strings.HasPrefix(line, "sep=") {
			continue
		}
		if fields, err = split(fields[:0], line); err == nil {
			err = visit(fields)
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

var separates = [256]bool{' ': true, '\t': true, ',': true, ';': true}

func split(fields []string, line string) ([]string, error) {
	for at := 0; at < len(line); at++ {
		start := at
		switch {
		case separates[line[at]]:
		case line[at] == '"':
			for at++; at < len(line) && (line[at] != '"' || strings.HasPrefix(line[at:], `""`)); at++ {
				if line[at] == '"' {
					at++
				}
			}
			if at >= len(line) {
				return nil, usage.Errorf("a quote is not closed")
			}
			if at > start+1 {
				fields = append(fields, strings.ReplaceAll(line[start+1:at], `""`, `"`))
			}
		default:
			for at < len(line) && !separates[line[at]] {
				at++
			}
			fields = append(fields, line[start:at])
		}
	}
	return fields, nil
}

// Rounds calls visit with the senders of each line. An empty line is a round in which nobody sends.
func Rounds(r io.Reader, path string, stations Stations, visit func(senders []int) error) error {
	var senders []int
	listed := make([]uint64, (stations.N+63)/64)
	return eachLine(r, path, func(fields []string) error {
		for _, station := range senders {
			listed[station/64] = 0
		}
		senders = senders[:0]
		for _, id := range fields {
			station, err := stations.Find(id)
			if err != nil {
				return err
			}
			if listed[station/64]>>(station%64)&1 != 0 {
				return usage.Errorf("station %s is listed twice in one round", id)
			}
			listed[station/64] |= 1 << (station % 64)
			senders = append(senders, station)
		}
		return visit(senders)
	})
}
