package position

import (
	"encoding/json"
	"hash/maphash"
	"math/bits"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
)

// IDs names the stations. The zero value numbers them from 0 and costs no memory, and neither do
// ids that count up from any other number. All methods are safe for concurrent use.
type IDs struct {
	first   int64   // the id of station 0, when ids count up
	counted int     // how many count up; 0 leaves it open
	numbers []int64 // whole numbers in any order
	text    []byte  // any other ids, end to end
	ends    []int   // where each id ends in text
	slots   []int32 // open-addressed table of station+1, for numbers and text
}

var hashSeed = maphash.MakeSeed()

// Text returns the id of station i.
func (ids IDs) Text(i int) string {
	if ids.ends != nil {
		return string(ids.bytes(i))
	}
	return strconv.FormatInt(ids.number(i), 10)
}

// AppendText appends the id of station i as it is, without quotes.
func (ids IDs) AppendText(dst []byte, i int) []byte {
	if ids.ends != nil {
		return append(dst, ids.bytes(i)...)
	}
	return strconv.AppendInt(dst, ids.number(i), 10)
}

// AppendCSV appends the id of station i as a CSV cell, in quotes where it needs them. An id that a
// spreadsheet would run as a formula gets an apostrophe before it, which Read takes off again.
func (ids IDs) AppendCSV(dst []byte, i int) []byte {
	if ids.ends == nil {
		return ids.AppendText(dst, i)
	}
	id, guard := ids.bytes(i), ""
	if tabular.NeedsGuard(id) {
		guard = "'"
	}
	if !needsQuotes(id) {
		return append(append(dst, guard...), id...)
	}
	dst = append(append(dst, '"'), guard...)
	for _, c := range id {
		if c == '"' {
			dst = append(dst, '"')
		}
		dst = append(dst, c)
	}
	return append(dst, '"')
}

// AppendJSON appends the id of station i as a JSON number if it is a whole number in its plain
// spelling, else as a string: 7 is a number and 007 is not.
func (ids IDs) AppendJSON(dst []byte, i int) []byte {
	if ids.ends == nil {
		return ids.AppendText(dst, i)
	}
	id := ids.bytes(i)
	if _, ok := wholeNumber(id); ok {
		return append(dst, id...)
	}
	for _, c := range id {
		if c < ' ' || c > '~' || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&' {
			quoted, _ := json.Marshal(string(id)) // a string always marshals
			return append(dst, quoted...)
		}
	}
	return append(append(append(dst, '"'), id...), '"')
}

// Find returns the station that has the id, without allocating. The zero value does not know how
// many stations there are, so the caller checks the station against that number.
func (ids IDs) Find(id string) (station int, ok bool) {
	if ids.ends != nil {
		slot := ids.probe(maphash.String(hashSeed, id), func(i int) bool { return string(ids.bytes(i)) == id })
		return max(int(*slot)-1, 0), *slot != 0
	}
	number, ok := wholeNumber(id)
	switch {
	case !ok:
		return 0, false
	case ids.numbers != nil:
		slot := ids.numberSlot(number)
		return max(int(*slot)-1, 0), *slot != 0
	case number < ids.first, ids.counted > 0 && number-ids.first >= int64(ids.counted):
		return 0, false
	}
	return int(number - ids.first), true
}

// Consecutive reports whether each station's id is first plus its index.
func (ids IDs) Consecutive() (first int64, ok bool) {
	return ids.first, ids.numbers == nil && ids.ends == nil
}

func (ids *IDs) number(i int) int64 {
	if ids.numbers != nil {
		return ids.numbers[i]
	}
	return ids.first + int64(i)
}

func (ids *IDs) bytes(i int) []byte {
	if i == 0 {
		return ids.text[:ids.ends[0]]
	}
	return ids.text[ids.ends[i-1]:ids.ends[i]]
}

// len returns the number of ids, which is 0 for the zero value.
func (ids *IDs) len() int { return max(ids.counted, len(ids.numbers), len(ids.ends)) }

// probe returns the slot of the station that matches, or the empty slot where it belongs.
func (ids *IDs) probe(hash uint64, matches func(station int) bool) *int32 {
	mask := uint64(len(ids.slots) - 1)
	for ; ; hash++ {
		if slot := &ids.slots[hash&mask]; *slot == 0 || matches(int(*slot)-1) {
			return slot
		}
	}
}

func (ids *IDs) numberSlot(number int64) *int32 {
	return ids.probe(maphash.Comparable(hashSeed, number), func(i int) bool { return ids.numbers[i] == number })
}

// add appends an id, and moves to a larger representation when the present one cannot hold it.
func (ids *IDs) add(id []byte) {
	n := ids.len()
	if ids.ends == nil {
		if number, ok := wholeNumber(id); ok {
			ids.addNumber(number)
			return
		}
		var spelled IDs
		for i := range n {
			spelled.text = ids.AppendText(room.Grow(spelled.text, 20), i)
			spelled.ends = room.Append(spelled.ends, len(spelled.text))
		}
		*ids = spelled
	}
	ids.text = append(room.Grow(ids.text, len(id)), id...)
	ids.ends = room.Append(ids.ends, len(ids.text))
}

func (ids *IDs) addNumber(number int64) {
	if ids.numbers == nil {
		if ids.counted == 0 {
			ids.first = number
		}
		if number == ids.first+int64(ids.counted) {
			ids.counted++
			return
		}
		room.Take(ids.counted, 8)
		numbers := make([]int64, ids.counted)
		for i := range numbers {
			numbers[i] = ids.number(i)
		}
		*ids = IDs{numbers: numbers}
	}
	ids.numbers = room.Append(ids.numbers, number)
}

// index makes Find work. If an id is repeated, it returns the two stations that share it.
func (ids *IDs) index() (earlier, later int, repeated bool) {
	if ids.numbers == nil && ids.ends == nil || ids.slots != nil {
		return 0, 0, false
	}
	n := ids.len()
	room.Take(3*n, 4)
	ids.slots = make([]int32, 1<<bits.Len(uint(n+n/2)))
	for i := range n {
		var slot *int32
		if ids.ends == nil {
			slot = ids.numberSlot(ids.numbers[i])
		} else {
			id := ids.bytes(i)
			slot = ids.probe(maphash.Bytes(hashSeed, id), func(j int) bool { return string(ids.bytes(j)) == string(id) })
		}
		if *slot != 0 {
			ids.slots = nil
			return int(*slot) - 1, i, true
		}
		*slot = int32(i + 1)
	}
	return 0, 0, false
}

// wholeNumber parses an integer of up to 18 digits that prints back as the same text.
func wholeNumber[T string | []byte](s T) (number int64, ok bool) {
	sign := int64(1)
	if len(s) > 1 && s[0] == '-' {
		sign, s = -1, s[1:]
	}
	if len(s) == 0 || len(s) > 18 || s[0] == '0' && (len(s) > 1 || sign < 0) {
		return 0, false
	}
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return 0, false
		}
		number = number*10 + int64(s[i]-'0')
	}
	return sign * number, true
}

// needsQuotes reports whether a bare id would split its cell or start a comment.
func needsQuotes(id []byte) bool {
	for _, c := range id {
		switch c {
		case ',', ';', '"', '\'', '\t', '\r', '\n', '#', '%', '/', '|':
			return true
		}
	}
	return false
}
