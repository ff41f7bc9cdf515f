package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
)

// appendValue appends a user's message as JSON. Unlike encoding/json it shows unexported fields, which
// are what most messages have. The path holds what was followed to get here, so that a cycle ends.
func appendValue(line []byte, v reflect.Value, path []uintptr) []byte {
	switch kind := v.Kind(); {
	case kind == reflect.Invalid:
		return append(line, "null"...)
	case kind == reflect.Pointer || kind == reflect.Map || kind == reflect.Slice && v.Len() > 0:
		// A slice and a pointer to its first element share an address, so twice is no cycle yet.
		if at := v.Pointer(); kind == reflect.Pointer && v.IsNil() || timesIn(path, at) > 1 {
			return append(line, "null"...)
		}
		path = append(path, v.Pointer())
	}
	if v.CanInterface() {
		if own, ok := reflect.TypeAssert[json.Marshaler](v); ok && v.Kind() != reflect.Interface {
			if text, err := json.Marshal(own); err == nil {
				return append(line, text...)
			}
		}
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return appendValue(line, v.Elem(), path)
	case reflect.Slice, reflect.Array:
		line = append(line, '[')
		for i := range v.Len() {
			line = appendValue(separate(line, i), v.Index(i), path)
		}
		return append(line, ']')
	case reflect.Struct, reflect.Map:
		line = append(line, '{')
		for i, m := range membersOf(v) {
			line = appendValue(append(appendString(separate(line, i), m.name), ':'), m.value, path)
		}
		return append(line, '}')
	case reflect.Bool:
		return strconv.AppendBool(line, v.Bool())
	case reflect.String:
		return appendString(line, v.String())
	}
	switch {
	case v.CanInt():
		return strconv.AppendInt(line, v.Int(), 10)
	case v.CanUint():
		return strconv.AppendUint(line, v.Uint(), 10)
	case v.CanFloat() && math.Abs(v.Float()) <= math.MaxFloat64:
		return strconv.AppendFloat(line, v.Float(), 'g', -1, v.Type().Bits())
	case v.CanFloat() || v.CanComplex():
		return appendString(line, fmt.Sprint(v))
	}
	return append(line, "null"...) // a function or a channel
}

func timesIn(path []uintptr, address uintptr) (times int) {
	for _, at := range path {
		if at == address {
			times++
		}
	}
	return times
}

type member struct {
	name  string
	value reflect.Value
}

// membersOf returns a struct's fields in their order, or a map's entries in that of their names.
func membersOf(v reflect.Value) (members []member) {
	if v.Kind() == reflect.Struct {
		for i := range v.NumField() {
			members = append(members, member{v.Type().Field(i).Name, v.Field(i)})
		}
		return members
	}
	for key, value := range v.Seq2() {
		members = append(members, member{fmt.Sprint(key), value})
	}
	slices.SortFunc(members, func(a, b member) int { return cmp.Compare(a.name, b.name) })
	return members
}

func appendString(line []byte, s string) []byte {
	text, _ := json.Marshal(s) // strings always encode
	return append(line, text...)
}
