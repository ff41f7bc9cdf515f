package position

import (
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// form is a small file and what reading it must give.
type form struct {
	name, file      string
	format, columns string

	want    string // the stations as CSV, rows separated by spaces
	summary string // part of the summary
	warning string // part of a warning; if empty, there must be none
	err     string // part of the error
}

const (
	numbered = "id,x,y 0,1.5,-2 1,30,4.25 2,0.5,6"
	withIDs  = "id,x,y 1,1.5,-2 2,30,4.25 3,0.5,6"
	lettered = "id,x,y a,1.5,-2 b,30,4.25 c,0.5,6"
	onEarth  = "id,lat,lon 0,48.5,-2.25 1,-33.875,151.2"
	earthIDs = "id,lat,lon 7,48.5,-2.25 9,-33.875,151.2"
)

func asCSV(t testing.TB, f *File) string {
	t.Helper()
	var out strings.Builder
	if err := f.Write(&out, "csv"); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func mustRead(t testing.TB, file string) *File {
	t.Helper()
	f, err := Read(strings.NewReader(file), "f", Options{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func checkForms(t *testing.T, forms []form) {
	for _, c := range forms {
		t.Run(c.name, func(t *testing.T) {
			f, err := Read(strings.NewReader(c.file), "f", Options{Format: c.format, Columns: c.columns})
			if c.err != "" {
				if err == nil {
					t.Fatalf("read %q (%s), want an error with %q", asCSV(t, f), f.Summary, c.err)
				}
				if !usage.Is(err) || !strings.Contains(err.Error(), c.err) {
					t.Fatalf("error %q, want a usage error with %q", err, c.err)
				}
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := strings.ReplaceAll(strings.TrimSpace(asCSV(t, f)), "\n", " "); got != c.want {
				t.Errorf("read %q (%s), want %q", got, f.Summary, c.want)
			}
			if !strings.Contains(f.Summary, c.summary) {
				t.Errorf("summary %q lacks %q", f.Summary, c.summary)
			}
			if warnings := strings.Join(f.Warnings, "\n"); !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("warnings %q, want %q", warnings, c.warning)
			}
		})
	}
}
