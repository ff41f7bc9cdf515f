package columns

import (
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Value is a column that is read beside the positions.
type Value struct {
	Name   string // as it was asked for
	Column int
}

// WithValues asks for further columns, by a list of names such as "load,weight".
func (r Request) WithValues(names string) Request {
	for name := range strings.SplitSeq(names, ",") {
		if name = strings.TrimSpace(name); name != "" && !slices.Contains(r.values, name) {
			r.values = append(r.values, name)
		}
	}
	return r
}

// findValues adds those of the wanted columns that there are to a plan that has its axes.
func (p *Plan) findValues(r Request) error {
	for _, name := range r.values {
		switch found := matching(p.Names, name); {
		case len(found) > 1:
			return text.Errorf(p.Header, "columns %d and %d are both named %q; rename one", found[0]+1, found[1]+1, name)
		case len(found) == 0:
		case !p.Named && slices.Contains(p.Axes, found[0]):
			return text.Errorf(p.Header, "%s would also be taken for a coordinate; say which those are with --columns", p.Name(found[0]))
		default:
			p.Values = append(p.Values, Value{name, found[0]})
		}
	}
	return nil
}

// Used returns the columns that are read.
func (p *Plan) Used() []int {
	used := slices.Clone(p.Axes)
	if p.ID >= 0 {
		used = append(used, p.ID)
	}
	if p.Trace.Times != nil && p.Trace.Track >= 0 {
		used = append(used, p.Trace.Track)
	}
	if p.Power != nil {
		used = append(used, p.Power.Column)
	}
	for _, v := range p.Values {
		used = append(used, v.Column)
	}
	return used
}

// Unused returns the names of the columns of numbers that are not read.
func (p *Plan) Unused() (names []string) {
	used := p.Used()
	for column := range p.Names {
		if !slices.Contains(used, column) && p.hasNumbers(column) {
			names = append(names, p.Name(column))
		}
	}
	return names
}
