package cli

import (
	"math"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/kernel"
)

// roomPerLink is the memory that a query takes for a link or a factor, in bytes.
const roomPerLink = 256

// linkTable is the file of resolve --links.
type linkTable struct {
	name      string
	rows      []linkRow
	hasPowers bool
}

type linkRow struct {
	kernel.Link
	round int64
	power float64
	line  int
}

// readLinks reads the rows of one round, or with 0 of all.
func readLinks(path string, site *bench.Site, only int64) (_ *linkTable, err error) {
	t, pairs, err := readPairs(path, site, "round")
	if err != nil {
		return nil, err
	}
	links := &linkTable{name: t.Name, hasPowers: t.Has("power")}
	rounds, err := roundsIn(t)
	powers := make([]float64, len(pairs))
	if err == nil && links.hasPowers {
		powers, err = numbersIn(t, "power", "a ratio to the nominal one, from 0 to 1e15", func(x float64) bool { return x >= 0 && x <= kernel.MostPower })
	}
	if err != nil {
		return nil, err
	}
	for i, pair := range pairs {
		if round := int64(rounds[i]); only == 0 || round == only {
			links.rows = append(links.rows, linkRow{pair, round, powers[i], t.Rows[i].Line})
		}
	}
	return links, nil
}

// readFactors returns none without a path.
func readFactors(path string, site *bench.Site) (factors []kernel.Factor, err error) {
	if path == "" {
		return nil, nil
	}
	t, pairs, err := readPairs(path, site, "factor")
	if err != nil {
		return nil, err
	}
	times, err := numbersIn(t, "factor", "a ratio from 0 to 1e15", func(x float64) bool { return x >= 0 && x <= kernel.MostFactor })
	if err != nil {
		return nil, err
	}
	lines := map[kernel.Link]int{}
	for i, pair := range pairs {
		if line, twice := lines[pair]; twice {
			return nil, usage.Errorf("%s:%d: line %d has this pair too; give the product of their factors once", t.Name, t.Rows[i].Line, line)
		}
		lines[pair] = t.Rows[i].Line
		factors = append(factors, kernel.Factor{Sender: pair.Sender, Receiver: pair.Receiver, Times: times[i]})
	}
	return factors, nil
}

// readPairs reads a table that has a sender, a receiver and one more column.
func readPairs(path string, site *bench.Site, more string) (t *table.Table, pairs []kernel.Link, err error) {
	if t, err = table.ReadFile(path, "sender", "receiver", more); err != nil {
		return nil, nil, err
	}
	var columns [3]int
	for i, name := range []string{"sender", "receiver", more} {
		if columns[i], err = t.Index(name); err != nil {
			return nil, nil, err
		}
	}
	if len(t.Rows) > kernel.MostLinks {
		return nil, nil, usage.Errorf("%s has more than %d rows", t.Name, kernel.MostLinks)
	}
	defer room.Catch(t.Name, &err)
	room.Take(len(t.Rows), roomPerLink)
	for _, row := range t.Rows {
		var ends [2]int
		for i := range ends {
			if ends[i], err = site.Find(row.Cells[columns[i]]); err != nil {
				return nil, nil, usage.Errorf("%s:%d: %v", t.Name, row.Line, err)
			}
		}
		if ends[0] == ends[1] {
			return nil, nil, usage.Errorf("%s:%d: station %s is both the sender and the receiver", t.Name, row.Line, site.File.IDs.Text(ends[0]))
		}
		pairs = append(pairs, kernel.Link{Sender: ends[0], Receiver: ends[1]})
	}
	return t, pairs, nil
}

func roundsIn(t *table.Table) ([]float64, error) {
	return numbersIn(t, "round", "a whole number from 1", func(x float64) bool { return x >= 1 && x < 1<<53 && x == math.Floor(x) })
}

// numbersIn returns a column whose numbers must all be valid.
func numbersIn(t *table.Table, column, wanted string, valid func(float64) bool) ([]float64, error) {
	values, err := t.Numbers(column)
	for i, x := range values {
		if !valid(x) {
			return nil, usage.Errorf("%s:%d: the %s must be %s, not %.40q", t.Name, t.Rows[i].Line, column, wanted, t.Texts(column)[i])
		}
	}
	return values, err
}
