package text

import (
	"bytes"
	"io"
	"io/fs"

	"github.com/sinrsim/sinrsim/internal/files/room"
)

// sizeOf returns how many bytes are left in r, or 0 if that is not known, as for a pipe. A reader
// that passes on another's bytes says so with an Unwrap method.
func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Unwrap() io.Reader }:
		return sizeOf(r.Unwrap())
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

// All reads the rest into memory, for a format that cannot be streamed. A file whose size is over
// the limit is refused unread.
func (in *Input) All(format string, limit int64) ([]byte, error) {
	tooLarge := Errorf(0, "the file is larger than %d MiB, the limit for %s; save it as CSV", limit>>20, format)
	least := in.size / map[string]int64{"": 1, "UTF-16": 2, "UTF-32": 4}[in.encoding]
	if least > limit {
		return nil, tooLarge
	}
	var pieces [][]byte
	// A pipe comes in pieces, which are joined only once they are known to fit.
	for size, total := max(least+1, 4<<10), int64(0); ; size = min(total, 4<<20) {
		room.Take(int(size), 1)
		piece := make([]byte, size)
		n, err := io.ReadFull(in, piece)
		pieces, total = append(pieces, piece[:n]), total+int64(n)
		switch {
		case total > limit:
			return nil, tooLarge
		case err == nil:
		case err != io.EOF && err != io.ErrUnexpectedEOF:
			return nil, err
		case len(pieces) == 1:
			return pieces[0], nil
		default:
			room.Take(int(total), 1)
			return bytes.Join(pieces, nil), nil
		}
	}
}
