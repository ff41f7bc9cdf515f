package picture

import (
	"image/color"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// sprintf groups digits by thousands.
var sprintf = message.NewPrinter(language.English).Sprintf

func lettering(size vg.Length, paint color.Color) draw.TextStyle {
	return draw.TextStyle{
		Color:   paint,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler,
	}
}

func aligned(style draw.TextStyle, x draw.XAlignment, y draw.YAlignment) draw.TextStyle {
	style.XAlign, style.YAlign = x, y
	return style
}

// printable replaces what XML forbids or a font cannot show: titles and ids come from files.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, s)
}

// shorten cuts s so that it fits in width.
func shorten(style draw.TextStyle, s string, width vg.Length) string {
	if style.Width(s) <= width {
		return s
	}
	runes := []rune(s)
	runes = runes[:min(len(runes), 300)]
	for len(runes) > 0 && style.Width(string(runes)+"…") > width {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}

func wrap(style draw.TextStyle, text string, width vg.Length) []string {
	var lines []string
	for _, word := range strings.Fields(printable(text)) {
		if last := len(lines) - 1; last >= 0 && style.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, shorten(style, word, width))
		}
	}
	return lines
}

// probability writes a small probability as a fraction, in which doublings are easy to see.
func probability(p float64) string {
	inverse := 1 / p
	whole := math.Round(inverse)
	if whole >= 2 && whole < 1e12 && (whole >= 100 || math.Abs(inverse-whole) < 1e-9) {
		return sprintf("1/%d", int64(whole))
	}
	return strconv.FormatFloat(p, 'g', 3, 64)
}

// number spells out a whole number, and gives four digits of any other.
func number(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e12 {
		return sprintf("%d", int64(x))
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

func nameOf(id func(int) string, station int) string {
	if id == nil {
		return strconv.Itoa(station)
	}
	return shorten(lettering(7, ink), printable(id(station)), 70)
}
