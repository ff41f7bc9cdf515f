package sweep

import (
	"cmp"
	"context"
	"encoding/csv"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/sinrsim/sinrsim/internal/files/outfile"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// Collect writes runs.csv from the journals, and returns the records. It follows the spec that
// the folder records now, which another process may have changed.
func (s *Sweep) Collect(ctx context.Context) (Records, error) {
	unlock, err := s.Lock(ctx, "folder", "")
	if err != nil {
		return nil, err
	}
	defer unlock()
	// Without locks, another process's rows can land meanwhile, and its table be replaced by
	// this older one. So whoever writes looks again. A process that is still running will
	// write the table itself, so a few tries are enough.
	for try := 1; ; try++ {
		before := s.journalSize()
		current, err := s.current()
		if err != nil {
			return nil, err
		}
		records, err := current.Records()
		if err == nil && current.Plan != s.Plan {
			err = s.keepAside(records, current.Plan)
		}
		if err != nil {
			return nil, err
		}
		err = outfile.Write(filepath.Join(s.Dir, CSVName), func(w io.Writer) error { return current.writeCSV(w, records) })
		if err != nil || try == 3 || s.journalSize() == before {
			return records, err
		}
	}
}

// current returns the sweep that the folder records, and spares a second plan if that is s.
func (s *Sweep) current() (*Sweep, error) {
	m, err := readManifest(s.Dir)
	if err != nil || !m.asks(s.manifest) {
		return Open(s.sim, s.Dir, s.Warn)
	}
	same := *s
	same.manifest = m
	return &same, nil
}

func (s *Sweep) journalSize() (size int64) {
	entries, _ := os.ReadDir(filepath.Join(s.Dir, journalDir))
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			size += info.Size()
		}
	}
	return size
}

// writeCSV holds one row at a time. It reads the results twice, as the header depends on all.
func (s *Sweep) writeCSV(w io.Writer, records Records) error {
	var journals reader
	defer journals.close()
	eachRow := func(visit func(*plan.Run, *Record) error) error {
		for _, run := range s.Plan.Runs {
			if entry, ok := records[run.ID]; ok {
				r, err := journals.read(entry.place)
				if err == nil {
					err = visit(run, r)
				}
				if err != nil {
					return err
				}
			}
		}
		return nil
	}
	columns := newColumns(s.Plan.Keys, s.sim.Parameters())
	if err := eachRow(func(_ *plan.Run, r *Record) error {
		eachScalar(r.Result, func(f field, _ string) { columns.add(f) })
		return nil
	}); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	row := columns.header()
	write := func() error {
		for i, cell := range row {
			row[i] = table.Guard(cell)
		}
		defer clear(row)
		return out.Write(row)
	}
	if err := write(); err != nil {
		return err
	}
	err := eachRow(func(run *plan.Run, r *Record) error {
		copy(row, []string{run.ID, run.PointID, strings.Join(run.Tables, table.ListSeparator), strconv.Itoa(run.Repetition), string(r.Status), r.Error, r.Warning, s.Plan.Setting(run, plan.SeedKey)})
		set := func(f field, value string) { row[columns.index[f]] = value }
		// A run without a result still shows what was asked for.
		for _, key := range columns.keys {
			set(key, s.Plan.Setting(run, key.name))
		}
		set(field{name: "seed"}, strconv.FormatUint(run.Seed, 10))
		set(field{name: "layout_seed"}, strconv.FormatUint(run.LayoutSeed, 10))
		set(field{name: "success"}, strconv.FormatBool(r.Status == OK))
		set(field{name: "version"}, r.Build)
		eachScalar(r.Result, set)
		return write()
	})
	out.Flush()
	return cmp.Or(err, out.Error())
}

// eachScalar visits a result's scalars in their order, those of inner objects included. Lists
// have no place in a row.
func eachScalar(result []byte, visit func(f field, value string)) {
	var walk func(parent string, object gjson.Result)
	walk = func(parent string, object gjson.Result) {
		object.ForEach(func(key, value gjson.Result) bool {
			switch f := (field{parent, key.Str}); {
			case value.IsObject():
				walk(key.Str, value)
			case value.Type == gjson.String:
				visit(f, value.Str)
			case value.Type == gjson.Number && parent == parameters: // spelled as in rows without a result
				visit(f, strconv.FormatFloat(value.Num, 'g', -1, 64))
			case value.Type == gjson.Number || value.IsBool():
				visit(f, value.Raw)
			}
			return true
		})
	}
	walk("", gjson.ParseBytes(result))
}
