package protocol

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// interval is a Parameter's Range. It excludes an end that is open.
type interval struct {
	low, high         float64
	lowOpen, highOpen bool
}

var intervalForm = regexp.MustCompile(`^([\[(]) *(\S+) *, *(\S+) *([\])])$`)

func parseInterval(text string) (i interval, ok bool) {
	if text == "" {
		return interval{low: math.Inf(-1), high: math.Inf(1)}, true
	}
	parts := intervalForm.FindStringSubmatch(text)
	if parts == nil {
		return i, false
	}
	low, lowErr := strconv.ParseFloat(parts[2], 64)
	high, highErr := strconv.ParseFloat(parts[3], 64)
	return interval{low, high, parts[1] == "(", parts[4] == ")"}, lowErr == nil && highErr == nil
}

func (i interval) has(x float64) bool {
	return (x > i.low || x == i.low && !i.lowOpen) && (x < i.high || x == i.high && !i.highOpen)
}

// String reads "above 0 and at most 1".
func (i interval) String() string {
	var limits []string
	add := func(end float64, open bool, ifOpen, ifClosed string) {
		words := ifClosed
		if open {
			words = ifOpen
		}
		if isFinite(end) {
			limits = append(limits, fmt.Sprintf("%s %g", words, end))
		}
	}
	add(i.low, i.lowOpen, "above", "at least")
	add(i.high, i.highOpen, "below", "at most")
	return strings.Join(limits, " and ")
}
