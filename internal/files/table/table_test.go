package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

func TestDialects(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("n\ty\r\n1\t1.5\r\n2\t2000\r\n")
	for _, text := range []string{
		"n,y\n1,1.5\n2,2e3",
		"\ufeff\"n\", \"y\"\r\n1, 1.5 \r\n\r\n,\r\n2,2000\r\n",
		"sep=;\nn;y\n1;1,5\n2;2000\n",
		"# made by hand\nn;y\n1;1.5\n2;2000\n",
		"n,y\r1,1.5\r2,2000\r",
		utf16,
		"n;y\n1.048.576;1,5\n2;2.000\n",
		"Scaling runs,\n,\nn,y\n1,1.5\n2,2000\n",
		"Runs, by hand\n\nn,y\n1,1.5\n# dropped\n2,2000 # slow\n",
		"Runs of March 2024\nn   y\n1   1.5\n2   2000\n",
		"# n y\n1 1.5\n2 2000\n",
		"| n | y |\n|---|---|\n| 1 | 1.5 |\n| 2 | 2000 |\n",
		"n\ty\n[-]\t[s]\n1\t1,5\n2\t2000\n",
		"n,y\n1,\"1,5\"\n2,2000\n",
		"n;y\n1;1,5\n2;2.000,0\n",
		"\"n\" \"y\"\n\"a\" 1 1.5\n\"b\" 2 2000\n",
		",n,y,2020\n0,1,1.5,\n1,2,2000,\n",
		"k,n,y\na,1,1.5\nb,2,2000\nTotal,3,2001.5\nMean,1.5,1000.75\n",
		"period,n,y\n\"10,10\",1,1.5\n\"10,10\",2,2000\n",
	} {
		table, err := Read(strings.NewReader(text), "t.csv")
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		if y, err := table.Numbers("y"); !table.Has("n") || !slices.Equal(y, []float64{1.5, 2000}) {
			t.Errorf("%q: got %v, %v", text, y, err)
		}
		if strings.HasPrefix(table.Warning, "t.csv:4: skipped") != strings.Contains(text, "Total") {
			t.Errorf("%q: got the warning %q", text, table.Warning)
		}
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"n,y\n":                                    "no rows",
		"# c\nn,y\n1,2\n3\n":                       "t.csv:4: the row is short",
		"n,y\n1,\"1,000\"\n":                       `t.csv:2: y is "1,000"`,
		"n;y\n1,5;2.000\n":                         `t.csv:2: y is "2.000"`,
		"1,2\n3,4\n":                               "t.csv:1: no header",
		"k,n,y\nmean,1,2\nb,3,6\nmean,2,4\n":       "t.csv:4: the row holds totals",
		"n\ty\n1\t2\n2\t2,125\n":                   `y is "2,125"`,
		"n,y\n1,5\n2,2048\n3,\"4,096\"\n":          `y is "4,096"`,
		"k,n,y\na,1,2\nb,3,6\nMean,2,4\nMax,3,6\n": "t.csv:4: the row holds totals",
		"n,y\n1,2\n2,5\n,7\n":                      "t.csv:4: the row holds totals",
		"n;y\n1;256\n2;1.024\n":                    "t.csv:3: y is \"1.024\", which is not a plain number; its mark may",
		"y,y\n1,2\n":                               "two columns",
		"n,y\n1,\"2\n":                             "t.csv:2:",
		"PK\x03\x04\x00\x00\n1":                    "not text",
	} {
		table, err := Read(strings.NewReader(text), "t.csv")
		if err == nil {
			_, err = table.Numbers("y")
		}
		if !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestThousandsAreReadWhereSomethingShowsThem(t *testing.T) {
	for text, want := range map[string]string{
		"n,y\n1,256\n2,\"1,024\"\n":       "[256 1024]",
		"n,y\n1.5,\"1,024\"\n":            "[1024]",
		"n;y\n1,5;1.024\n":                "[1024]",
		"n;y\n1;35\n2;1.500\n":            "[35 1500]",
		"n\ty\n35\t1,024\n1,500\t2,048\n": "[1024 2048]",
		"n,y\n\"1,024\",35\n2,1.500\n":    "[35 1.5]",
		"n;y\n1;35\n2;1,500\n":            "[35 1.5]",
		"n,y\n\"1,5\",35\n2,\"1,125\"\n":  "[35 1.125]",
	} {
		table, err := Read(strings.NewReader(text), "t.csv")
		if err != nil {
			t.Fatal(err)
		}
		if y, err := table.Numbers("y"); fmt.Sprint(y) != want {
			t.Errorf("%q: got %v, %v, want %s", text, y, err, want)
		}
	}
}

func TestALabelIsNotSplitByASlip(t *testing.T) {
	for rest, groups := range map[string]int{"de\u0301cay": 1, "DÉCAY": 0, "décay.": 0, "ｄéｃａｙ": 0, "décay2": 2, "Décay,1\nDécay": 2} {
		table, _ := Read(strings.NewReader("k,n\n"+strings.Repeat("décay,1\n", 4)+rest+",1\n"), "t.csv")
		if table.Varies("k") != (rest == "décay2") {
			t.Errorf("%q: whether it varies is wrong", rest)
		}
		got, err := table.Split("k")
		if _, whereErr := table.Where("k", "décay"); len(got) != groups || groups == 0 && (whereErr == nil || !strings.Contains(err.Error(), "t.csv:6:")) {
			t.Errorf("%q: got %d groups, %v, %v", rest, len(got), err, whereErr)
		}
	}
}

func TestWhereAndSplit(t *testing.T) {
	table, _ := Read(strings.NewReader("table,n\na,1000\na | b,10\nb,1000\n'=c,10\n"), "t.csv")
	for _, c := range [][3]string{{"n", "1e3", "1000 1000"}, {"table", "b", "10 1000"}, {"table", "=c", "10"}} {
		if got, _ := table.Where(c[0], c[1]); strings.Join(got.Texts("n"), " ") != c[2] {
			t.Errorf("%v: got %v", c, got.Rows)
		}
	}
	if groups, _ := table.Split("n"); len(groups) != 2 || groups[1].Label != "n = 10" || len(groups[1].Rows) != 2 {
		t.Errorf("got %+v", groups)
	}
}

func TestNamesMatchInAnyLetterCase(t *testing.T) {
	table, err := Read(strings.NewReader("Success,n,N,Max_Rounds,ab,AB\nyes,1,2,3,4,5\n"), "t.csv")
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]int{"success": 0, "n": 1, "N": 2, "max-rounds": 3, "AB": 5} {
		if got, err := table.Index(name); got != want || err != nil || table.Spelling(name) != table.Columns[want] {
			t.Errorf("%s: got %d, %v, spelled %s", name, got, err, table.Spelling(name))
		}
	}
	if got := table.Texts("SUCCESS"); !table.Has("success") || got[0] != "yes" {
		t.Errorf("got %q", got)
	}
	if _, err := table.Index("Ab"); !usage.Is(err) || !strings.Contains(err.Error(), `"ab" and "AB"`) {
		t.Errorf("got %v", err)
	}
}

func TestGuard(t *testing.T) {
	for cell, want := range map[string]string{"=1+1": "'=1+1", " @x": "' @x", "-1e3": "-1e3", "-x": "'-x", "a=b": "a=b", "'=a'": "''=a'", "#1": "#1", "1 # b": "1 # b", "'a'": "'a'", "": ""} {
		table, err := Read(strings.NewReader("a,b\n"+Guard(cell)+",1\n"), "t.csv")
		if got := Guard(cell); got != want || err != nil || table.Rows[0].Cells[0] != cell {
			t.Errorf("%q: got %q, want %q", cell, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("n,y\n1,1.5\n")
	f.Add("sep=;\n\"n\";y\r\n1;1,5\r\n")
	f.Fuzz(func(t *testing.T, content string) {
		table, err := Read(strings.NewReader(content), "t.csv")
		if err != nil && !usage.Is(err) || err == nil && slices.ContainsFunc(table.Rows, func(r Row) bool { return len(r.Cells) != len(table.Columns) }) {
			t.Errorf("got %v, %v", table, err)
		}
	})
}

func TestChosenColumnsAreKeptAndOthersStillSuggested(t *testing.T) {
	some, err := read(strings.NewReader("a;rounds;b_c\n1;2;3,5\n4;5;6\n"), "f", nil, func(header []string) []string { return []string{header[2], "A", "z"} })
	if err != nil {
		t.Fatal(err)
	}
	if values, err := some.Numbers("b-c"); fmt.Sprint(some.Columns, some.Rows[1].Cells, values, err) != "[a b_c] [4 6] [3.5 6] <nil>" {
		t.Errorf("got %v with %v, %v", some, values, err)
	}
	if _, err := some.Index("round"); err == nil || !strings.Contains(err.Error(), `the nearest is "rounds"`) {
		t.Errorf("got %v", err)
	}
	if none, err := read(strings.NewReader("a,b\n1,2\n3,4\n5,6\n"), "f", nil, func([]string) []string { return nil }); err != nil || len(none.Rows) != 3 {
		t.Errorf("without columns: got %v, %v", none, err)
	}
}
