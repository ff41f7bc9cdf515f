package report

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/study/law"
)

//go:embed page.html
var pageTemplate string

func (r *Report) writePage(w io.Writer) error {
	page, err := template.New("page").Funcs(template.FuncMap{
		"number":  number,
		"typeset": law.Typeset,
		"factors": func(text string) []string { return strings.SplitAfter(law.Typeset(text), "·") }, // between which a line may break
		"percent": func(x float64) string { return strconv.FormatFloat(100*x, 'f', 1, 64) + "%" },
		"svg":     func(f *Figure) template.URL { return inline("image/svg+xml", f.svg) },
		"pdf":     func(f *Figure) template.URL { return inline("application/pdf", f.pdf) },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return page.Execute(w, r)
}

// inline puts a file into its address, so that the page is whole wherever it is copied. As an image or
// a download, the file can run nothing and load nothing.
func inline(mediaType string, file []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(file))
}

// Judged reports whether any figure has a verdict.
func (r *Report) Judged() bool {
	return slices.ContainsFunc(r.Figures, func(f *Figure) bool { return len(f.Fits) > 0 })
}

func number(x float64) string {
	if math.Abs(x) >= 1000 && math.Abs(x) < 1e12 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}
