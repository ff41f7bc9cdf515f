package position

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial"
)

// ns2Move is a setdest, or a timed "set X_", which is a jump.
type ns2Move struct {
	node     string
	time     float64
	to       spatial.Point
	from, by int // it sets the axes from ≤ a < by
	speed    float64
	jumps    bool
	place    int
}

// parseMove takes `$ns at TIME "$node setdest X Y [Z] SPEED"` and `$ns at TIME "$node set X_ X"`.
func (s *ns2) parseMove(command []byte, place int) error {
	words := bytes.FieldsFunc(command, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`"{}\`, r) })
	time := []byte("0")
	if len(words) > 3 && string(words[1]) == "at" {
		time, words = words[2], words[3:]
	}
	m, cells := ns2Move{place: place}, [][]byte{time}
	switch axis := axisSet(words); {
	case len(words) < 4 || words[0][0] != '$':
	case axis >= 0 && len(words) == 4:
		m.from, m.by, m.jumps, cells = axis, axis+1, true, append(cells, words[3])
	case bytes.HasPrefix(words[1], []byte("setdest")) && (len(words) == 5 || len(words) == 6):
		m.by, cells = len(words)-3, append(cells, words[2:]...)
	}
	if m.by == 0 || bytes.ContainsAny(bytes.Join(append(cells, words[0][1:]), nil), "$[") {
		return text.Errorf(place, `%s is no move such as $ns_ at 1.5 "$node_(0) setdest 10 20 3.5", and Tcl is never run`, text.Quote(command))
	}
	values := make([]float64, len(cells))
	for i, cell := range cells {
		var err error
		if values[i], err = number.Plain(cell); err != nil {
			return text.Errorf(place, "%s in this move %v", text.Quote(cell), err)
		}
	}
	if copy(m.to[m.from:m.by], values[1:]); !m.jumps {
		m.speed = values[len(values)-1]
	}
	if m.node, m.time = string(words[0][1:]), values[0]; m.time < 0 || m.speed < 0 {
		return text.Errorf(place, "the time and the speed of a move must be 0 or more")
	}
	room.Take(len(m.node), 1)
	s.played = room.Append(s.played, m)
	return nil
}

// ns2Leg is where a node was last told to go.
type ns2Leg struct {
	from, to       spatial.Point
	begin, arrival float64
	place          int
}

// playMoves adds the waypoints of nodes that have been added at their first positions. As in ns-2, the
// commands take effect in the order of their times, and each ends the node's earlier one.
func (s *ns2) playMoves() (err error) {
	add := func(node, place int, time float64, at spatial.Point) {
		if err == nil {
			s.note(node, time)
			err = s.add(place, at[:])
		}
	}
	legs := make([]ns2Leg, len(s.nodes))
	for i, node := range s.nodes {
		legs[i] = ns2Leg{from: node.at, to: node.at}
		s.note(i, 0)
	}
	slices.SortStableFunc(s.played, func(a, b ns2Move) int { return cmp.Compare(a.time, b.time) })
	for _, m := range s.played {
		node, known := s.byName[m.node]
		if !known {
			return text.Errorf(m.place, "the node %s moves, but no line gives it a position, as $%s set X_ 12.5 would", text.Quote(m.node), m.node)
		}
		leg := &legs[node]
		at := leg.to
		if leg.arrival > m.time {
			for a := range at {
				at[a] = leg.from[a] + float64((leg.to[a]-leg.from[a])*((m.time-leg.begin)/(leg.arrival-leg.begin)))
			}
		} else if leg.from != leg.to {
			add(node, leg.place, leg.arrival, leg.to)
		}
		add(node, m.place, m.time, at)
		*leg = ns2Leg{at, at, m.time, m.time, m.place}
		if m.jumps || m.speed > 0 {
			copy(leg.to[m.from:m.by], m.to[m.from:m.by])
		}
		if m.speed > 0 {
			if leg.arrival += (spatial.Euclidean{}).Distance(at, leg.to) / m.speed; leg.arrival > spatial.MaxCoordinate {
				return text.Errorf(m.place, "at the speed %g the node never arrives", m.speed)
			}
		}
	}
	for node, leg := range legs {
		if leg.from != leg.to {
			add(node, leg.place, leg.arrival, leg.to)
		}
	}
	return err
}
