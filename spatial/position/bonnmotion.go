package position

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// A BonnMotion file has a line for each node, of waypoints "t x y" or "t x y z".

// waypointSize returns 3 or 4 if every line is waypoints of that size in the order of time, else 0.
func waypointSize(paths [][]float64) int {
	for _, size := range []int{3, 4} {
		if !slices.ContainsFunc(paths, func(path []float64) bool { return !isPath(path, size) }) {
			return size
		}
	}
	return 0
}

func isPath(path []float64, size int) bool {
	for at := size; at < len(path); at += size {
		if path[at] < path[at-size] {
			return false
		}
	}
	return len(path)%size == 0 && path[0] >= 0
}

// firstPaths returns the numbers on the first lines, or nil if one of those holds anything else.
func firstPaths(in *text.Input) (paths [][]float64) {
	for line := range bytes.Lines(in.Head) {
		cut := !in.Whole && !bytes.HasSuffix(line, []byte("\n"))
		if cut || len(paths) == tabular.SampleRows {
			break
		}
		path, err := parsePath(nil, line, 0)
		if err != nil {
			return nil
		}
		if len(path) > 0 {
			paths = append(paths, path)
		}
	}
	return paths
}

func parsePath(path []float64, line []byte, place int) ([]float64, error) {
	if _, comment := tabular.Comment(line); comment {
		return path, nil
	}
	return plainNumbers(path, place, bytes.Fields(line)...)
}

// looksLikeBonnMotion wants nodes that move, and either start together or differ in their number
// of waypoints, as the rows of a table do not.
func looksLikeBonnMotion(in *text.Input) bool {
	paths := firstPaths(in)
	size := waypointSize(paths)
	moving, together, ragged := 0, true, false
	for _, path := range paths {
		if len(path) > size {
			moving++
		}
		together, ragged = together && path[0] == paths[0][0], ragged || len(path) != len(paths[0])
	}
	return size > 0 && moving > 0 && (together && (len(paths) > 1 || paths[0][0] == 0) || ragged && 2*moving > len(paths))
}

func (rd *reading) readBonnMotion(in *text.Input) error {
	size := cmp.Or(waypointSize(firstPaths(in)), 3)
	rd.kind, rd.axes, rd.unit = "BonnMotion movements", "first "+"x, y, z"[:3*size-5], "m"
	if rd.plays {
		rd.axes = "x, y, z"[:3*size-5]
	}
	node := 0
	var moves tally
	var path []float64
	lines := text.NewLines(in.Reader)
	for lines.Next() {
		var err error
		if path, err = parsePath(path[:0], lines.Text, lines.Number); err != nil {
			return err
		} else if len(path) == 0 {
			continue
		} else if !isPath(path, size) {
			return text.Errorf(lines.Number, "a BonnMotion line is waypoints %q in the order of time", "t x y z"[:2*size-1])
		}
		if rd.plays {
			for waypoint := range slices.Chunk(path, size) {
				if err := rd.add(lines.Number, waypoint[1:]); err != nil {
					return err
				}
				rd.note(node, waypoint[0])
			}
			node++
			continue
		}
		if err := rd.add(lines.Number, path[1:size]); err != nil {
			return err
		}
		for at := size; at < len(path); at += size {
			if !slices.Equal(path[at+1:at+size], path[1:size]) {
				moves.add(lines.Number)
				break
			}
		}
	}
	rd.ignoreMoves(moves, "moving node", playAdvice)
	return lines.Err
}
