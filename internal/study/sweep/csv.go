package sweep

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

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
		current, err := Open(s.sim, s.Dir, s.Warn)
		if err != nil {
			return nil, err
		}
		records, err := current.Records()
		if err != nil {
			return nil, err
		}
		err = outfile.Write(filepath.Join(s.Dir, CSVName), func(w io.Writer) error { return writeCSV(w, current.Plan, records) })
		if err != nil || try == 3 || s.journalSize() == before {
			return records, err
		}
	}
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

// sheet is a table that gains a column when a row first has it.
type sheet struct {
	columns []string
	index   map[string]int
	rows    [][]string
}

func (s *sheet) column(name string) int {
	if _, ok := s.index[name]; !ok {
		s.index[name], s.columns = len(s.columns), append(s.columns, name)
	}
	return s.index[name]
}

// set fills a cell of the last row.
func (s *sheet) set(column, value string) {
	at, row := s.column(column), &s.rows[len(s.rows)-1]
	*row = append(*row, make([]string, len(s.columns)-len(*row))...)
	(*row)[at] = table.Guard(value)
}

// ownColumns come first, and no field of a result replaces them.
var ownColumns = []string{"run_id", "point_id", "table", "repetition", "status", "error", "warning", "base_seed"}

// Inputs returns the columns of a runs.csv that hold the spec's keys, or nil for another table.
func Inputs(t *table.Table) []string {
	end := slices.Index(t.Columns, "seed")
	if end < len(ownColumns) || !slices.Equal(t.Columns[:len(ownColumns)], ownColumns) {
		return nil
	}
	return t.Columns[len(ownColumns):end]
}

func writeCSV(w io.Writer, p *plan.Plan, records Records) error {
	s := &sheet{index: map[string]int{}}
	keys := slices.DeleteFunc(slices.Concat([]string{"protocol", "n"}, p.Keys), func(key string) bool { return key == plan.SeedKey || key == plan.LayoutSeedKey })
	for _, name := range slices.Concat(ownColumns, keys, []string{plan.SeedKey, plan.LayoutSeedKey, "success"}) {
		s.column(plan.Column(name))
	}
	for _, run := range p.Runs {
		r, ok := records[run.ID]
		if !ok {
			continue
		}
		s.rows = append(s.rows, nil)
		for i, value := range []string{run.ID, run.PointID, strings.Join(run.Tables, table.ListSeparator), strconv.Itoa(run.Repetition), string(r.Status), r.Error, r.Warning, p.Setting(run, plan.SeedKey)} {
			s.set(ownColumns[i], value)
		}
		// A run without a result still shows what was asked for.
		for _, key := range keys {
			s.set(plan.Column(key), p.Setting(run, key))
		}
		s.set("seed", strconv.FormatUint(run.Seed, 10))
		s.set("layout_seed", strconv.FormatUint(run.LayoutSeed, 10))
		s.set("success", strconv.FormatBool(r.Status == OK))
		fields, err := flatten(r.Result)
		if err != nil {
			return fmt.Errorf("the result of run %s: %w", run.ID, err)
		}
		for _, f := range append([]field{{name: "version", value: r.Build}}, fields...) {
			s.set(f.name, f.value)
		}
	}
	out := csv.NewWriter(w)
	for _, row := range slices.Concat([][]string{s.columns}, s.rows) {
		if err := out.Write(append(row, make([]string, len(s.columns)-len(row))...)); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

type field struct{ parent, name, value string }

// flatten returns a JSON object's scalars in their order, those of inner objects included. An
// inner one gets its parent's name in front only if its own is taken.
func flatten(object json.RawMessage) ([]field, error) {
	if len(object) == 0 {
		return nil, nil
	}
	decoder := json.NewDecoder(bytes.NewReader(object))
	decoder.UseNumber()
	fields, err := appendScalars(nil, decoder, "", "result")
	taken := make(map[string]bool, len(fields))
	for _, name := range ownColumns {
		taken[name] = true
	}
	for _, outer := range []bool{true, false} {
		for i, f := range fields {
			if (f.parent == "result") == outer {
				if taken[f.name] {
					fields[i].name = f.parent + "_" + f.name
				}
				taken[fields[i].name] = true
			}
		}
	}
	return fields, err
}

// appendScalars reads one JSON value. Lists have no place in a row, and are skipped.
func appendScalars(fields []field, decoder *json.Decoder, parent, name string) ([]field, error) {
	token, err := decoder.Token()
	if err != nil || token == nil {
		return fields, err
	}
	if _, opens := token.(json.Delim); !opens {
		return append(fields, field{parent, name, fmt.Sprint(token)}), nil
	}
	for decoder.More() && err == nil {
		var key json.Token
		if token == json.Delim('[') {
			err = decoder.Decode(new(json.RawMessage))
		} else if key, err = decoder.Token(); err == nil {
			fields, err = appendScalars(fields, decoder, name, fmt.Sprint(key))
		}
	}
	if err == nil {
		_, err = decoder.Token()
	}
	return fields, err
}
