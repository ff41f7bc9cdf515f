package sweep

import "unique"

// Entry is as much of a record as stays in memory. The rest is read from the journal when needed.
type Entry struct {
	Status Status
	place
	warned bool
	ended  int64
}

// replaces picks one of two records of a run: the first that finished, or else the latest try.
func (e Entry) replaces(old Entry) bool {
	if e.Status.finished() != old.Status.finished() {
		return e.Status.finished()
	}
	return e.ended < old.ended == e.Status.finished()
}

// Records has at most one entry for each run's id.
type Records map[string]Entry

// Missing returns the jobs that are still to do; with retry, also those that ended without a result.
func (records Records) Missing(jobs []Job, retry bool) (missing []Job) {
	for _, job := range jobs {
		if e, ok := records[job.ID]; !ok || retry && !e.Status.finished() {
			missing = append(missing, job)
		}
	}
	return missing
}

// Records reads the journals.
func (s *Sweep) Records() (Records, error) {
	records := Records{}
	damaged, err := s.scan(func(r *Record, at place) {
		e := Entry{unique.Make(r.Status).Value(), at, r.Warning != "", r.Ended.UnixNano()}
		if old, ok := records[r.ID]; (!ok || e.replaces(old)) && s.manifest.takes(r.Build, r.Code) {
			records[r.ID] = e
		}
	})
	for _, line := range damaged {
		s.Warn(line + " is damaged, so its run counts as not done")
	}
	return records, err
}
