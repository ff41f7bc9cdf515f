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

// ns2Node is a Tcl variable that has been given coordinates.
type ns2Node struct {
	name   string
	at     spatial.Point
	places [3]uint32 // where each coordinate was set, or 0
}

type ns2 struct {
	*reading
	nodes           []ns2Node
	byName          map[string]int
	moves, replaced tally
	played          []ns2Move
}

// readNS2 takes the commands "$node set X_ number". It evaluates no Tcl.
func (rd *reading) readNS2(in *text.Input) error {
	rd.kind, rd.axes, rd.unit = "ns-2 scenario", "initial X_, Y_, Z_", "m"
	s := &ns2{reading: rd, byName: map[string]int{}}
	var notes notes
	lines := text.NewLines(in.Reader)
	for lines.Next() {
		notes.read(text.Trim(lines.Text))
		for command := range bytes.SplitSeq(lines.Text, []byte(";")) {
			if command = text.Trim(command); bytes.HasPrefix(command, []byte("#")) {
				break
			}
			if err := s.command(command, lines.Number); err != nil {
				return err
			}
		}
	}
	if lines.Err != nil {
		return lines.Err
	}
	if err := s.finish(); err != nil {
		return err
	}
	notes.line = notes.line && !rd.plays
	if notes.apply(rd); !rd.plays {
		return nil
	}
	rd.axes = "X_, Y_, Z_ and setdest"
	return s.playMoves()
}

func (s *ns2) command(command []byte, place int) error {
	if !bytes.Contains(command, []byte("set")) || bytes.Contains(command, []byte("set-dist")) {
		return nil
	}
	words := bytes.Fields(command)
	axis, timed := axisSet(words), len(words) > 1 && string(words[1]) == "at"
	if timed && axis >= 0 || bytes.Contains(command, []byte("setdest")) {
		if s.plays {
			return s.parseMove(command, place)
		}
		s.moves.add(place)
		return nil
	}
	// "Antenna/OmniAntenna set X_ 0" gives a class its default.
	if axis < 0 || unicode.IsUpper(rune(command[0])) && string(words[1]) == "set" {
		return nil
	}
	if len(words) != 4 || words[0][0] != '$' || bytes.ContainsAny(command[1:], "$[") {
		return text.Errorf(place, "%s computes a position, and Tcl is never run; have the script print its positions, or use a file from setdest", text.Quote(command))
	}
	x, err := number.Plain(bytes.Trim(words[3], `"{}`))
	if err != nil {
		return text.Errorf(place, "the coordinate %s %v", text.Quote(words[3]), err)
	}
	name := words[0][1:]
	i, known := s.byName[string(name)]
	if !known {
		if i = len(s.nodes); i == s.stations.limit {
			return s.stations.tooMany(place)
		}
		s.nodes = room.Append(s.nodes, ns2Node{name: string(name)})
		s.byName[s.nodes[i].name] = i
	}
	node := &s.nodes[i]
	if node.places[axis] != 0 && node.at[axis] != x {
		s.replaced.add(place)
	}
	node.at[axis], node.places[axis] = x, uint32(place)
	return nil
}

// axisSet returns the axis to which a command gives a value, or -1. "[$node set X_]" only reads one.
func axisSet(words [][]byte) int {
	for i := 1; i+2 < len(words); i++ {
		if name := words[i+1]; string(words[i]) == "set" && len(name) == 2 && name[1] == '_' && words[i+2][0] != ']' {
			return strings.IndexByte("XYZ", name[0])
		}
	}
	return -1
}

func (s *ns2) finish() error {
	if len(s.nodes) == 0 {
		return text.Errorf(0, "this ns-2 file sets no positions; give the scenario file, with lines such as $node_(0) set X_ 12.5")
	}
	// Ids are the numbers in $node_(7) or $n7, unless several arrays share them, as $bs(0) and $mn(0).
	array, _ := splitNodeName(s.nodes[0].name)
	numbered := !slices.ContainsFunc(s.nodes, func(n ns2Node) bool {
		other, index := splitNodeName(n.name)
		return other != array || index == ""
	})
	if s.idSource = "the node variables"; numbered {
		s.idSource = "the node numbers"
	}
	for _, node := range s.nodes {
		place := int(cmp.Or(node.places[:]...))
		if missing := slices.Index(node.places[:2], 0); missing >= 0 {
			return text.Errorf(place, "the node %s has no %c_", text.Quote(node.name), 'X'+missing)
		}
		id := node.name
		if numbered {
			_, id = splitNodeName(id)
		}
		if err := cmp.Or(s.add(place, node.at[:]), s.addID(place, []byte(id))); err != nil {
			return err
		}
	}
	s.ignoreMoves(s.moves, "command", playAdvice)
	if s.replaced.count > 0 {
		s.warn("%s sets a coordinate again; as in ns-2, the last value counts", s.where(s.replaced.first))
	}
	return nil
}

// splitNodeName splits off the number at the end of a variable's name, if there is one.
func splitNodeName(name string) (array, index string) {
	name = strings.TrimSuffix(name, ")")
	array = strings.TrimRight(name, "0123456789")
	return array, name[len(array):]
}
