package text

import (
	"bufio"
	"errors"
	"io"
	"os"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// OpenFile opens a file that the user named, or standard input for "-".
func OpenFile(path string) (io.ReadCloser, error) {
	if path == "-" {
		return io.NopCloser(os.Stdin), nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, usage.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		file.Close()
		return nil, usage.Errorf("cannot read %s: it is a folder", path)
	}
	return file, nil
}

// Name is what messages call a path given to OpenFile.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// Plain is Open for the readers that take no workbook.
func Plain(r io.Reader) (*bufio.Reader, error) {
	in, err := Open(r)
	if err != nil {
		return nil, err
	}
	if in.Zip {
		return nil, Errorf(0, "this is a workbook or an archive, not text; save it as CSV")
	}
	return in.Reader, nil
}
