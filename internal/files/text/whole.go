package text

import (
	"io"
	"io/fs"
)

// Size returns how many bytes are left in r, or 0 if that is not known, as for a pipe. A reader
// that passes on another's bytes says so with an Unwrap method.
func Size(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Unwrap() io.Reader }:
		return Size(r.Unwrap())
	case interface{ Len() int }:
		return int64(r.Len())
	case interface {
		io.Seeker
		Stat() (fs.FileInfo, error)
	}:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			if at, err := r.Seek(0, io.SeekCurrent); err == nil {
				return info.Size() - at
			}
		}
	}
	return 0
}

// All reads the rest into memory, for a format that cannot be streamed. A file whose Size is over
// the limit is refused unread.
func (in *Input) All(format string, limit int64) ([]byte, error) {
	tooLarge := Errorf(0, "the file is larger than %d MiB, the limit for %s; save it as CSV", limit>>20, format)
	least := in.Size / map[string]int64{"": 1, "UTF-16": 2, "UTF-32": 4}[in.encoding]
	if least > limit {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(in, limit+1))
	if err == nil && int64(len(data)) > limit {
		err = tooLarge
	}
	return data, err
}
