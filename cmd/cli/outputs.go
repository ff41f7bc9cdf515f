package cli

import (
	"cmp"
	"encoding/json"
	"io"

	"github.com/sinrsim/sinrsim/internal/files/outfile"
)

// outputs are a command's output files, opened before its long work.
type outputs struct {
	inputs []string
	files  []*outfile.File
	err    error // the first failure to create one
}

// create returns nil for an empty path, and after a failure.
func (o *outputs) create(path string) *outfile.File {
	if path == "" || o.err != nil {
		return nil
	}
	file, err := outfile.Create(path, o.inputs...)
	if o.err = err; err == nil {
		o.files = append(o.files, file)
	}
	return file
}

func (o *outputs) commit() (err error) {
	for _, file := range o.files {
		err = cmp.Or(err, file.Commit())
	}
	return err
}

func (o *outputs) discard() {
	for _, file := range o.files {
		file.Discard()
	}
}

func printJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
