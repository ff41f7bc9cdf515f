package idfile

import (
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

var eventForms = []string{
	"id,round,event\n3,10,stop\n0,0,start\n", "3,10,stop\n0,0,start", "3 1e1 STOP\n# again\n0 0 Start\n", "Event;Node;Round;why\nstop;3;10,0;flat\nstart;0;0;\n",
	"Failures\n\nid,round,event\n3.0,10.0,stop\n,,\n0,0,start\n", ",id,round,event\n0,3,10,stop\n1,0,0,start\n", utf16("id\tround\tevent\r\n3\t10\tstop\r\n0\t0\tstart\r\n"),
}

func TestEvents(t *testing.T) {
	for _, content := range eventForms {
		if got, err := Events(strings.NewReader(content), "f", five); err != nil || !slices.Equal(got, []Event{{3, 10, false}, {0, 0, true}}) {
			t.Errorf("%q gives %v, %v", content, got, err)
		}
	}
	for _, content := range []string{"", "id,round,event\n"} {
		if got, err := Events(strings.NewReader(content), "f", five); err != nil || got != nil {
			t.Errorf("%q gives %v, %v", content, got, err)
		}
	}
}

func TestABadEventNamesItsLine(t *testing.T) {
	for content, want := range map[string]string{
		"id,round,event\n1,2,stop\n7,2,stop\n": `f:3: no station has the id "7"`,
		"1,2,halt\n2,3,stop\n":                 `f:1: expected the event stop or start, not "halt"`,
		"1,2,stop\n2,-3,stop\n":                "f:2: expected a round",
		"1,2.5,stop\n":                         "f:1: expected a round",
		"1,2\n2,3,stop\n3,3,stop\n":            "f:1: expected 3 fields",
		"id,round,event\n1,2,stop\n1,5\n":      "f:3: the row is short",
		"id,time,event\n1,2,stop\n":            "f:1: expected a header that names id, round and event",
		"id,round,event\na,b,stop\n":           `f:2: no station has the id "a"`,
	} {
		if _, err := Events(strings.NewReader(content), "f", five); !usage.Is(err) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", content, err, want)
		}
	}
}

func FuzzEvents(f *testing.F) {
	for _, content := range eventForms {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		events, err := Events(strings.NewReader(content), "f", five)
		if err != nil && !usage.Is(err) || slices.ContainsFunc(events, func(e Event) bool { return e.Station >= five.N || e.Round < 0 || e.Round > lastRound }) {
			t.Errorf("got %v, %v", events, err)
		}
	})
}
