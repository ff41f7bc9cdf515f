package cli

import (
	"encoding/json"
	"math"
	"reflect"
	"testing"

	"github.com/sinrsim/sinrsim/protocol"
)

func TestAnyMessageBecomesJSON(t *testing.T) {
	type chain struct{ next *chain }
	loop := &chain{}
	loop.next = loop
	for want, message := range map[string]any{
		`{}`:      struct{}{},
		`null`:    nil,
		`"a\"\n"`: "a\"\n",
		`{"hops":-3,"id":18446744073709551615,"p":0.1,"ok":true}`: struct {
			hops int8
			id   uint64
			p    float32
			ok   bool
		}{-3, math.MaxUint64, 0.1, true},
		`{"seen":{"1":[],"2":["NaN","+Inf",1e+30]},"f":null}`: struct {
			seen map[int][]float64
			f    func()
		}{seen: map[int][]float64{2: {math.NaN(), math.Inf(1), 1e30}, 1: nil}},
		`[18446744073709551616,null]`: []any{protocol.Value{High: 1}, (*protocol.Value)(nil)},
		`{"next":{"next":null}}`:      loop,
	} {
		if got := appendValue(nil, reflect.ValueOf(message), nil); string(got) != want || !json.Valid(got) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
