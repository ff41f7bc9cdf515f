package sweep

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/outfile"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// makeWay prepares for s to replace the folder's spec. It refuses to take runs from under a process
// that is doing them.
func (s *Sweep) makeWay() error {
	old, err := Open(s.sim, s.Dir, s.Warn)
	if err != nil {
		// Its protocols may be another program's. Its journals stay, and that program can collect them.
		return s.refuseIfWorking()
	}
	if len(old.leftOutOf(s.Plan)) == 0 {
		return nil
	}
	if err := s.refuseIfWorking(); err != nil {
		return err
	}
	records, err := old.Records()
	if err != nil {
		return err
	}
	return old.keepAside(records, s.Plan)
}

func (s *Sweep) refuseIfWorking() error {
	if s.anyWorking() {
		return usage.Errorf("a sweep of another spec is running in %s, and this one would take its rows out of %s; choose another --out", s.Dir, CSVName)
	}
	return nil
}

func (s *Sweep) leftOutOf(other *plan.Plan) []*plan.Run {
	kept := map[string]bool{}
	for _, run := range other.Runs {
		kept[run.ID] = true
	}
	return slices.DeleteFunc(slices.Clone(s.Plan.Runs), func(run *plan.Run) bool { return kept[run.ID] })
}

// keepAside saves the sweep's rows and spec in a folder of their own, if a later plan leaves some of the rows out.
func (s *Sweep) keepAside(records Records, later *plan.Plan) error {
	rows := len(slices.DeleteFunc(s.leftOutOf(later), func(run *plan.Run) bool { return records[run.ID].Status == "" }))
	if rows == 0 {
		return nil
	}
	dir := filepath.Join(earlierDir, fmt.Sprintf("%.4x", sha256.Sum256(fmt.Append(nil, s.manifest.Spec, s.manifest.Files))))
	if err := os.MkdirAll(filepath.Join(s.Dir, dir), 0o777); err != nil {
		return err
	}
	if err := s.update(filepath.Join(dir, SpecName), s.manifest.Spec); err != nil {
		return err
	}
	path := filepath.Join(s.Dir, dir, CSVName)
	s.Warn(fmt.Sprintf("the latest spec leaves %d finished runs out of %s; the earlier spec's rows are in %s", rows, CSVName, path))
	return outfile.Write(path, func(w io.Writer) error { return s.writeCSV(w, records) })
}
