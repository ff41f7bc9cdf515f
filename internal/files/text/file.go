package text

import (
	"errors"
	"io"
	"os"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// OpenFile opens a file that the user named, or standard input for "-".
func OpenFile(path string) (io.ReadCloser, error) {
	if path == "-" {
		return standardInput{os.Stdin}, nil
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

// standardInput stays open, and still tells its size.
type standardInput struct{ *os.File }

func (standardInput) Close() error { return nil }

// Name is what messages call a path given to OpenFile.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// Locate makes a fault in a file a usage error that starts with the file's name and line.
func Locate(name string, err error) error {
	if fault, ok := errors.AsType[*Error](err); ok && fault.Place > 0 {
		return usage.Errorf("%s:%d: %w", name, fault.Place, err)
	}
	return usage.Errorf("%s: %w", name, err)
}

// Plain is Open for the readers that take only text.
func Plain(r io.Reader) (*Input, error) { return onlyText(Open(r)) }

// Stream is Plain for a reader that answers each line. It never waits for more than a line, so Head
// may be just the first. It may go on for ever.
func Stream(r io.Reader) (*Input, error) { return onlyText(open(r, 0, peekLine)) }

func onlyText(in *Input, err error) (*Input, error) {
	switch {
	case err != nil:
		return nil, err
	case in.Zip:
		return nil, Errorf(0, "this is a workbook or an archive, not text; save it as CSV")
	case in.NumPy:
		return nil, Errorf(0, "this is a binary .npy array, not text; save it with numpy.savetxt")
	}
	return in, nil
}
