package sweep

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

// Status is how a run ended.
type Status string

// A run that failed ran to its end, and has a result like one that is OK.
const (
	OK      Status = "ok"
	Failed  Status = "failed"
	Timeout Status = "timeout"
	Error   Status = "error"
)

// Record is one line of a journal.
type Record struct {
	ID      string          `json:"id"`
	Build   string          `json:"build"`
	Status  Status          `json:"status"`
	Error   string          `json:"error,omitempty"`
	Warning string          `json:"warning,omitempty"`
	Ended   time.Time       `json:"ended"`
	Result  json.RawMessage `json:"result,omitempty"`
}

func (r Record) finished() bool { return r.Status == OK || r.Status == Failed }

// replaces picks one of two records of a run: the first that finished, or else the latest try.
func (r Record) replaces(old Record) bool {
	if r.finished() != old.finished() {
		return r.finished()
	}
	return r.Ended.Before(old.Ended) == r.finished()
}

// Records has at most one record for each run's id.
type Records map[string]Record

// Missing returns the jobs that are still to do; with retry, also those that ended without a result.
func (records Records) Missing(jobs []Job, retry bool) []Job {
	return slices.DeleteFunc(slices.Clone(jobs), func(job Job) bool {
		r, ok := records[job.ID]
		return ok && (r.finished() || !retry)
	})
}

// Records reads the journals.
func (s *Sweep) Records() (Records, error) {
	records := Records{}
	damaged, err := s.scan(func(r Record) {
		if old, ok := records[r.ID]; (!ok || r.replaces(old)) && slices.Contains(s.manifest.Builds, r.Build) {
			records[r.ID] = r
		}
	})
	for _, place := range damaged {
		s.Warn(place + " is damaged, so its run counts as not done")
	}
	return records, err
}

// A line is a checksum, a space and a record. A last line without its end is what a crash or a
// full disk leaves, or is being written now; any other that fails its checksum is damaged.
func checksum(record []byte) []byte { return fmt.Appendf(nil, "%08x", crc32.ChecksumIEEE(record)) }

func (s *Sweep) scan(visit func(Record)) (damaged []string, err error) {
	if s.Dir == "" {
		return nil, nil
	}
	entries, err := os.ReadDir(filepath.Join(s.Dir, journalDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".log" {
			continue
		}
		file, err := os.Open(filepath.Join(s.Dir, journalDir, entry.Name()))
		if err != nil {
			return nil, err
		}
		lines := bufio.NewReader(file)
		for number := 1; err == nil; number++ {
			var line []byte
			if line, err = lines.ReadBytes('\n'); err != nil {
				break
			}
			sum, text, _ := bytes.Cut(bytes.TrimSpace(line), []byte(" "))
			if r := new(Record); bytes.Equal(sum, checksum(text)) && json.Unmarshal(text, r) == nil {
				visit(*r)
			} else {
				damaged = append(damaged, fmt.Sprintf("%s:%d", file.Name(), number))
			}
		}
		if file.Close(); err != io.EOF {
			return nil, err
		}
	}
	return damaged, nil
}

// journal appends records to a file of its own, which it creates for the first one.
type journal struct {
	dir string

	mu     sync.Mutex
	file   *os.File
	unsafe bool  // something was written since the last sync
	err    error // once a write fails, nothing may follow the broken line
}

func (j *journal) append(r Record) error {
	text, err := json.Marshal(r)
	if err != nil {
		return err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.file == nil && j.err == nil {
		name := time.Now().UTC().Format("20060102-150405-") + rand.Text()[:10] + ".log"
		j.file, j.err = os.OpenFile(filepath.Join(j.dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	}
	if j.err == nil {
		_, j.err = j.file.Write(slices.Concat(checksum(text), []byte(" "), text, []byte("\n")))
		j.unsafe = true
	}
	return j.err
}

// sync makes what was written survive a power cut. It survives the process's death without.
func (j *journal) sync() {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.unsafe && j.err == nil {
		j.unsafe, j.err = false, j.file.Sync()
	}
}

func (j *journal) close() error {
	j.sync()
	if j.file == nil || j.err != nil {
		j.file.Close()
		return j.err
	}
	return j.file.Close()
}
