// Package moment reads a column of dates and times of day as seconds.
package moment

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

var (
	clock = pattern.New(`(?i)^(|.*?[^\d:.])(\d\d?):([0-5]\d)(?::([0-6]\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt)?(?:([+-])(\d\d?):?(\d\d)?)?(?: utc)?$`)

	// dateLayouts are for dates whose spaces, slashes and commas have become dashes.
	dateLayouts = []string{
		"2006-1-2", "2006.1.2", "20060102", "2.1.2006", "2.1.06", "2-1-2006", "1-2-2006", "2-1-06", "1-2-06",
		"2-Jan-2006", "2-Jan-06", "Jan-2-2006", "2-January-2006", "January-2-2006",
	}
	errNoMoment = errors.New("is no number, date or time of day, such as 12.5 or 2024-05-31 08:00:00")
)

// cut parts a cell into its date, which may be empty, and the seconds from that date's start in UTC.
func cut(cell string) (date string, seconds float64, hasClock bool) {
	cell = strings.Join(strings.Fields(cell), " ")
	if parts := clock().FindStringSubmatch(cell); parts != nil {
		number := func(part int) float64 {
			x, _ := strconv.ParseFloat(strings.Replace(parts[part], ",", ".", 1), 64)
			return x
		}
		hour, zone := int(number(2)), 60*int(number(7))+int(number(8))
		switch strings.ToLower(parts[5]) {
		case "a":
			hour %= 12
		case "p":
			hour = hour%12 + 12
		}
		if parts[6] == "-" {
			zone = -zone
		}
		cell, seconds, hasClock = strings.TrimSuffix(parts[1], "T"), float64(60*(60*hour+int(number(3))-zone))+number(4), true
	}
	return strings.Join(strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(" /,-_", r) }), "-"), seconds, hasClock
}

func fits(layout, date string) bool {
	_, err := time.Parse(layout, date)
	return err == nil
}

// Parts reports what a cell holds. Both are false for one that is no moment.
func Parts(cell string) (hasDate, hasClock bool) {
	date, _, hasClock := cut(cell)
	hasDate = slices.ContainsFunc(dateLayouts, func(layout string) bool { return fits(layout, date) })
	return hasDate, hasClock && (hasDate || date == "")
}

// Seconds reads n cells, and counts from the start of the first one's day. All have their date in one
// layout, or none has a date. An error has the place of its cell.
func Seconds(n int, cell func(i int) string, place func(i int) int) ([]float64, error) {
	room.Take(n, 12)
	seconds, dayOf := make([]float64, n), make([]int32, n)
	var dates []string // each once
	var firsts []int   // the first cell of each
	known, layouts := map[string]int32{}, slices.Clone(dateLayouts)
	fault := func(i int, cause error) error {
		return text.Errorf(place(i), "the time %s %v", text.Quote(cell(i)), cause)
	}
	for i := range n {
		date, since, hasClock := cut(cell(i))
		day, seen := known[date]
		if !seen {
			layouts = slices.DeleteFunc(layouts, func(layout string) bool { return !fits(layout, date) })
			room.Take(len(date)+64, 1)
			day, dates, firsts = int32(len(dates)), append(dates, date), append(firsts, i)
			known[date] = day
		}
		if date == "" && !hasClock || len(layouts) == 0 && (date != "" || day > 0) {
			if hasDate, hasClock := Parts(cell(i)); hasDate || hasClock {
				return nil, fault(i, fmt.Errorf("is not written as the first is, %s", text.Quote(cell(0))))
			}
			return nil, fault(i, errNoMoment)
		}
		seconds[i], dayOf[i] = since, day
	}
	starts := make([]int64, len(dates))
	for day, date := range dates {
		for k, layout := range layouts {
			first, _ := time.Parse(layout, dates[0])
			own, _ := time.Parse(layout, date)
			if since := own.Unix() - first.Unix(); k == 0 {
				starts[day] = since
			} else if since != starts[day] {
				return nil, fault(firsts[day], errors.New("could begin with the day or with the month; write the dates as in 2024-05-31"))
			}
		}
	}
	for i, day := range dayOf {
		seconds[i] += float64(starts[day])
	}
	return seconds, nil
}
