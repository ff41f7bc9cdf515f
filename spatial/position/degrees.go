package number

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
)

const decimal = `(\d+(?:[.,]\d+)?)`

var angle = regexp.MustCompile(`^([NSEW+-]?)\s*` + decimal +
	`(?:\s*[°º](?:\s*` + decimal + `\s*['′’](?:\s*` + decimal + `\s*(?:["″”]|''))?)?)?\s*([NSEW]?)$`)

// Degrees parses a latitude (hemispheres "NS") or a longitude ("EW"), such as -33.9, 33.9 S or
// 33°54'00"S. An angle has no thousands, so a comma is always its decimal mark.
func Degrees(cell []byte, hemispheres string) (float64, error) {
	x, err := withEitherMark(cell)
	if err != errWord {
		return x, err
	}
	parts := angle.FindSubmatch(cell)
	if parts == nil {
		return 0, errWord
	}
	x = 0
	for i, per := range []float64{1, 60, 3600} {
		if len(parts[2+i]) == 0 {
			break
		}
		part, err := withEitherMark(parts[2+i])
		if err != nil {
			return 0, err
		}
		if i > 0 && part >= 60 {
			return 0, errors.New("has 60 or more minutes or seconds")
		}
		x += part / per
	}
	switch string(parts[1]) + string(parts[5]) {
	case "", "+", hemispheres[:1]:
		return x, nil
	case "-", hemispheres[1:]:
		return -x, nil
	}
	return 0, fmt.Errorf("needs either a sign or one of %c and %c", hemispheres[0], hemispheres[1])
}

func withEitherMark(cell []byte) (float64, error) {
	if bytes.IndexByte(cell, ',') >= 0 {
		cell = bytes.Replace(cell, []byte(","), []byte("."), 1)
	}
	return Plain(toASCII(cell))
}
