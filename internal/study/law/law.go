// Package law parses growth laws: terms made of columns and added up, as in
// diameter*log(n) + log(n)^2. Each term has a coefficient that the law leaves open.
package law

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Values gives the value of each column in one row.
type Values func(column string) float64

// Law is a sum of terms.
type Law []Term

// Term is a product of powers.
type Term []factor

type factor struct {
	text    string // safe to write before a ^
	power   float64
	columns []string
	eval    func(Values) float64
}

// Column returns the law that is one column, whatever its name.
func Column(name string) Law { return Law{{column(name)}} }

func column(name string) factor {
	text := name
	if name == "" || nameLength(name) < len(name) {
		text = "`" + name + "`"
	}
	return factor{text, 1, []string{name}, func(v Values) float64 { return v(name) }}
}

// Eval returns the term's value in one row.
func (t Term) Eval(v Values) float64 {
	product := 1.0
	for _, f := range t {
		product *= math.Pow(f.eval(v), f.power)
	}
	return product
}

// Eval returns the sum of the terms in one row.
func (l Law) Eval(v Values) float64 {
	sum := 0.0
	for _, t := range l {
		sum += t.Eval(v)
	}
	return sum
}

// LogPower returns the power to which the term has a column's logarithm as a factor.
func (t Term) LogPower(name string) (power float64) {
	for _, f := range t {
		if function, ok := strings.CutSuffix(f.text, "("+column(name).text+")"); ok && slices.Contains([]string{"log", "log2", "ln", "log10"}, function) {
			power += f.power
		}
	}
	return power
}

// Columns returns the columns that the law reads, in order of first use.
func (l Law) Columns() []string {
	var columns []string
	for _, f := range slices.Concat(l...) {
		for _, c := range f.columns {
			if !slices.Contains(columns, c) {
				columns = append(columns, c)
			}
		}
	}
	return columns
}

// Times returns the law with every term multiplied by a power of another term.
func (l Law) Times(other Term, power float64) Law {
	product := make(Law, len(l))
	for i, t := range l {
		product[i] = t.times(other, power)
	}
	return product
}

// Lower returns the terms of the next lower order: each term with one factor less.
func (l Law) Lower() (lower Law) {
	for _, t := range l {
		for _, f := range t {
			if f.power < 1 || len(f.columns) == 0 {
				continue
			}
			f.power = 1
			less := t.times(Term{f}, -1)
			if !slices.ContainsFunc(slices.Concat(l, lower), func(other Term) bool { return other.String() == less.String() }) {
				lower = append(lower, less)
			}
		}
	}
	return lower
}

// Log returns the term that is a column's logarithm.
func Log(name string) Term {
	c := column(name)
	return Term{{"log(" + c.text + ")", 1, c.columns, func(v Values) float64 { return math.Log2(v(name)) }}}
}

func (t Term) times(other Term, power float64) Term {
	product := slices.Clone(t)
	for _, f := range other {
		f.power *= power
		if i := slices.IndexFunc(product, func(g factor) bool { return g.text == f.text }); i >= 0 {
			product[i].power += f.power
		} else {
			product = append(product, f)
		}
	}
	return slices.DeleteFunc(product, func(f factor) bool { return f.power == 0 || f.text == "1" })
}

func (t Term) String() string {
	var above []string
	below := ""
	for _, f := range t {
		text := f.text
		if power := math.Abs(f.power); power != 1 {
			text += "^" + strconv.FormatFloat(power, 'g', 12, 64)
		}
		if f.power > 0 {
			above = append(above, text)
		} else {
			below += "/" + text
		}
	}
	if len(above) == 0 {
		return "1" + below
	}
	return strings.Join(above, "*") + below
}

func (l Law) String() string {
	terms := make([]string, len(l))
	for i, t := range l {
		terms[i] = t.String()
	}
	return strings.Join(terms, " + ")
}
