package law

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// maxLength bounds the parser's recursion.
const maxLength = 1000

var (
	functions = map[string]func(float64) float64{
		"log": math.Log2, "log2": math.Log2, "ln": math.Log, "log10": math.Log10, "sqrt": math.Sqrt, "exp": math.Exp,
	}
	namePattern   = pattern.New(`^[\pL_][\pL\d_.]*`)
	numberPattern = pattern.New(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
)

func nameLength(text string) int { return len(namePattern().FindString(text)) }

// Parse reads a law. It has + - * / ^ and parentheses, the functions log (base 2), log2, ln,
// log10, sqrt and exp, and column names, in backquotes if they hold other signs.
func Parse(text string) (Law, error) {
	if len(text) > maxLength {
		return nil, usage.Errorf("a law may have %d characters at most", maxLength)
	}
	p := &parser{rest: text}
	l := Law{p.product()}
	for p.take("+") {
		l = append(l, p.product())
	}
	if p.take("-") {
		p.fail("a law is a sum of terms, so put a difference in parentheses")
	} else if p.rest != "" {
		p.fail("expected + or * (write a product as a*b, a logarithm as log(n))")
	}
	if p.problem != "" {
		return nil, usage.Errorf("cannot read %q: %s", text, p.problem)
	}
	return l, nil
}

// parser keeps its first problem and reads nothing after it.
type parser struct{ rest, problem string }

func (p *parser) fail(problem string) Term {
	if p.problem == "" {
		where := "at the end"
		if p.rest != "" {
			where = fmt.Sprintf("at %q", p.rest)
		}
		p.problem = where + ", " + problem
	}
	p.rest = ""
	return nil
}

func (p *parser) take(sign string) (found bool) {
	p.rest, found = strings.CutPrefix(strings.TrimSpace(p.rest), sign)
	return found
}

func (p *parser) product() Term {
	t := Term{}.times(p.power(), 1)
	for {
		switch {
		case p.take("*"), p.take("·"):
			t = t.times(p.power(), 1)
		case p.take("/"):
			t = t.times(p.power(), -1)
		default:
			return t
		}
	}
}

func (p *parser) power() Term {
	base := p.atom()
	if !p.take("^") && !p.take("**") {
		return base
	}
	sign := 1.0
	if p.take("-") {
		sign = -1
	}
	exponent := p.power()
	if len(Law{exponent}.Columns()) == 0 {
		power := sign * exponent.Eval(nil)
		if !(math.Abs(power) <= 1000) {
			return p.fail("the exponent is out of range")
		}
		return Term{}.times(base, power)
	}
	text := fmt.Sprintf("((%s)^(%s))", base, exponent)
	return Term{{text, sign, Law{base, exponent}.Columns(), func(v Values) float64 { return math.Pow(base.Eval(v), exponent.Eval(v)) }}}
}

func (p *parser) atom() Term {
	if p.take("(") {
		inner := p.enclosed()
		inner.text = "(" + inner.text + ")"
		return Term{inner}
	}
	if p.take("`") {
		name, rest, closed := strings.Cut(p.rest, "`")
		if !closed {
			return p.fail("expected a closing `")
		}
		p.rest = rest
		return Term{column(name)}
	}
	if text := numberPattern().FindString(p.rest); text != "" {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return p.fail("the number is out of range")
		}
		p.rest = p.rest[len(text):]
		return Term{{text, 1, nil, func(Values) float64 { return value }}}
	}
	name := namePattern().FindString(p.rest)
	if name == "" {
		return p.fail("expected a column, a number or (")
	}
	p.rest = p.rest[len(name):]
	if !p.take("(") {
		return Term{column(name)}
	}
	function, ok := functions[name]
	if !ok {
		return p.fail(fmt.Sprintf("%s is none of the functions %s", name, strings.Join(slices.Sorted(maps.Keys(functions)), ", ")))
	}
	inner := p.enclosed()
	return Term{{name + "(" + inner.text + ")", 1, inner.columns, func(v Values) float64 { return function(inner.eval(v)) }}}
}

// enclosed reads sums and differences up to the closing parenthesis.
func (p *parser) enclosed() factor {
	var added, subtracted Law
	text := ""
	for first := true; ; first = false {
		if p.take("-") {
			subtracted = append(subtracted, p.product())
			text += " - " + subtracted[len(subtracted)-1].String()
		} else if first || p.take("+") {
			added = append(added, p.product())
			text += " + " + added[len(added)-1].String()
		} else {
			break
		}
	}
	if !p.take(")") {
		p.fail("expected )")
	}
	text = strings.TrimSpace(strings.TrimPrefix(text, " + "))
	return factor{text, 1, slices.Concat(added, subtracted).Columns(), func(v Values) float64 { return added.Eval(v) - subtracted.Eval(v) }}
}
