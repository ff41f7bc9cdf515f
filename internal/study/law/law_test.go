package law

import (
	"math"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

func row(column string) float64 { return map[string]float64{"n": 256, "D": 3, "a b": 5}[column] }

func TestLogPower(t *testing.T) {
	l, _ := Parse("n*log(n)^2*ln(n)/log2(D)*sqrt(D)*log(log(k))")
	if got := [3]float64{l[0].LogPower("n"), l[0].LogPower("D"), l[0].LogPower("k")}; got != [3]float64{3, -1, 0} {
		t.Errorf("got %v", got)
	}
}

func TestParse(t *testing.T) {
	for _, c := range []struct {
		text, canonical string
		value           float64
	}{
		{"D*log(n) + log(n)^2", "D*log(n) + log(n)^2", 88},
		{"D * log(n) * log( n )", "D*log(n)^2", 192},
		{"D**2/D", "D", 3},
		{"n^-0.5", "1/n^0.5", 1.0 / 16},
		{"n^(1/4)", "n^0.25", 4},
		{"2^D^2", "((2)^(D^2))", 512},
		{"(D-1)*sqrt(n)", "(D - 1)*sqrt(n)", 32},
		{"(-D+4)", "(- D + 4)", 1},
		{"`a b`·1e1", "`a b`*1e1", 50},
		{"1", "1", 1},
		{"ln(exp(D))", "ln(exp(D))", 3},
	} {
		l, err := Parse(c.text)
		if err != nil || l.String() != c.canonical || math.Abs(l.Eval(row)-c.value) > 1e-12 {
			t.Errorf("%s: got %s = %v, %v", c.text, l, l.Eval(row), err)
		}
	}
	for _, text := range []string{"", "D log n", "D - 1", "D +", "log(n", "lg(n)", "`a", "n^1e999", "n^(1/0)", "D)", "O(n)"} {
		if _, err := Parse(text); !usage.Is(err) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("D*log(n) + log(n)^2")
	f.Add("1/sqrt(`a b` - 2)^-1.5")
	f.Fuzz(func(t *testing.T, text string) {
		law, err := Parse(text)
		if err != nil && !usage.Is(err) {
			t.Fatal(err)
		}
		if err == nil {
			law.Eval(row)
			if _, err := Parse(law.String()); err != nil {
				t.Errorf("%q prints as %q: %v", text, law, err)
			}
		}
	})
}
