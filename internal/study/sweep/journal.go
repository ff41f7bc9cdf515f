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
	"strings"
	"sync"
	"time"

	"github.com/tidwall/gjson"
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

func (s Status) finished() bool { return s == OK || s == Failed }

// Record is one line of a journal.
type Record struct {
	ID      string          `json:"id"`
	Build   string          `json:"build"`
	Code    string          `json:"code,omitempty"`
	Status  Status          `json:"status"`
	Error   string          `json:"error,omitempty"`
	Warning string          `json:"warning,omitempty"`
	Ended   time.Time       `json:"ended"`
	Result  json.RawMessage `json:"result,omitempty"`
}

// A line is a checksum, a space and a record. A last line without its end is what a crash or a
// full disk leaves, or is being written now; any other that fails its checksum is damaged.
func checksum(record []byte) []byte { return fmt.Appendf(nil, "%08x", crc32.ChecksumIEEE(record)) }

func (r Record) encode() []byte {
	result := r.Result
	r.Result = nil             // it is compact already
	text, _ := json.Marshal(r) // of strings and a time
	if len(result) > 0 {
		text = slices.Concat(text[:len(text)-1], []byte(`,"result":`), result, []byte("}"))
	}
	return slices.Concat(checksum(text), []byte(" "), text)
}

// decode leaves the result unparsed, which makes it several times as fast as encoding/json.
func (r *Record) decode(line []byte) bool {
	sum, text, _ := bytes.Cut(bytes.TrimSpace(line), []byte(" "))
	if *r = (Record{Result: r.Result[:0]}); !bytes.Equal(sum, checksum(text)) {
		return false
	}
	texts := map[string]*string{"id": &r.ID, "build": &r.Build, "code": &r.Code, "status": (*string)(&r.Status), "error": &r.Error, "warning": &r.Warning}
	gjson.ParseBytes(text).ForEach(func(key, value gjson.Result) bool {
		switch key.Str {
		case "result":
			r.Result = append(r.Result, value.Raw...)
		case "ended":
			r.Ended = value.Time()
		default:
			if field := texts[key.Str]; field != nil {
				*field = strings.Clone(value.Str) // or it would keep the whole line in memory
			}
		}
		return true
	})
	return r.Status != ""
}

// place is where a line is.
type place struct {
	path   *string
	offset int64
	length int32
}

// scan visits every record, which is valid only during the call.
func (s *Sweep) scan(visit func(*Record, place)) (damaged []string, err error) {
	if s.Dir == "" {
		return nil, nil
	}
	entries, err := os.ReadDir(filepath.Join(s.Dir, journalDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var r Record
	lines := bufio.NewReaderSize(nil, 1<<16)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".log" {
			continue
		}
		at := place{path: new(filepath.Join(s.Dir, journalDir, entry.Name()))}
		file, err := os.Open(*at.path)
		if err != nil {
			return nil, err
		}
		lines.Reset(file)
		for number := 1; err == nil; number++ {
			var line []byte
			if line, err = lines.ReadBytes('\n'); err != nil {
				break
			}
			if at.length = int32(len(line)); r.decode(line) {
				visit(&r, at)
			} else {
				damaged = append(damaged, fmt.Sprintf("%s:%d", file.Name(), number))
			}
			at.offset += int64(len(line))
		}
		if file.Close(); err != io.EOF {
			return nil, err
		}
	}
	return damaged, nil
}

// reader reads single records again.
type reader struct {
	files  map[*string]*os.File
	line   []byte
	record Record
}

const mostOpenJournals = 128

// read returns a record that is valid until the next call.
func (r *reader) read(at place) (*Record, error) {
	if r.files[at.path] == nil {
		if r.files == nil || len(r.files) == mostOpenJournals {
			r.close()
			r.files = map[*string]*os.File{}
		}
		file, err := os.Open(*at.path)
		if err != nil {
			return nil, err
		}
		r.files[at.path] = file
	}
	r.line = slices.Grow(r.line[:0], int(at.length))[:at.length]
	if _, err := r.files[at.path].ReadAt(r.line, at.offset); err != nil && err != io.EOF {
		return nil, err
	} else if err != nil || !r.record.decode(r.line) {
		return nil, fmt.Errorf("%s was changed while it was being read", *at.path)
	}
	return &r.record, nil
}

func (r *reader) close() {
	for _, file := range r.files {
		file.Close()
	}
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
	line := append(r.encode(), '\n')
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.file == nil && j.err == nil {
		name := time.Now().UTC().Format("20060102-150405-") + rand.Text()[:10] + ".log"
		j.file, j.err = os.OpenFile(filepath.Join(j.dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	}
	if j.err == nil {
		_, j.err = j.file.Write(line)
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
