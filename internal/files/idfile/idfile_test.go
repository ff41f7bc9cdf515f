package idfile

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

type names []string

func (n names) Text(station int) string { return n[station] }

func (n names) Find(id string) (int, bool) {
	station := slices.Index(n, id)
	return station, station >= 0
}

func (n names) Consecutive() (int64, bool) { return 0, false }

// counting are names that are known to count up.
type counting struct {
	names
	first int64
}

func (c counting) Consecutive() (int64, bool) { return c.first, true }

var (
	five  = Stations{names{"0", "1", "2", "3", "4"}, 5}
	rooms = Stations{names{"Lab 1", "Lab 2", "Hall", "%", "=1+1"}, 5}
)

func readRounds(content string) (rounds [][]int, err error) {
	err = Rounds(strings.NewReader(content), "f", five, func(senders []int) error {
		rounds = append(rounds, slices.Clone(senders))
		return nil
	})
	return rounds, err
}

func utf16(content string) string {
	encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(content)
	return encoded
}

var roundForms = []string{
	"0 3\n\n4\n", "0 3\n\n4", "\ufeff0,3\r\n,\r\n4,\r\n", "# rounds\r0\t3\r\r\"4\"\r", "sep=;\n0;3\n;\n4;\n", utf16("0 3\r\n\r\n4\r\n"),
}

func TestRounds(t *testing.T) {
	for _, content := range roundForms {
		if got, err := readRounds(content); err != nil || fmt.Sprint(got) != "[[0 3] [] [4]]" {
			t.Errorf("%q: got %v, %v", content, got, err)
		}
	}
	for content, want := range map[string]string{
		"0\n5\n": `f:2: no station has the id "5"`, "1 2 1": "f:1: station 1 is listed twice", "\n\"1": "f:2: a quote", "PK\x03\x04": "not text",
	} {
		if _, err := readRounds(content); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

func TestALongLineIsRefusedByItsStart(t *testing.T) {
	for item, want := range map[string]string{"1 ": "f:1: station 1 is listed twice", "2,": "station 2 is listed twice", "xy": "no station"} {
		line := io.MultiReader(strings.NewReader(strings.Repeat(item, 2<<20)), iotest.ErrReader(errors.New("read on")))
		if err := Rounds(line, "f", five, nil); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", item, err, want)
		}
	}
	gap := strings.Repeat(" ", 1<<20)
	if got, err := readRounds("#" + gap + gap + "x\n1" + gap + `"2"` + gap + "3"); err != nil || fmt.Sprint(got) != "[[1 2 3]]" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestConsecutiveIDsAreReadLikeAnyOthers(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	oddities := []string{"", " ", ",", "0", "-", "+", ".0", "x", `"`, "/", ":", "\u00a0", "18446744073709551616"}
	for _, first := range []int64{0, 1, -3, 95, 1e6 - 30, 1e7 - 30, 1e8 - 30, 1e18 - 70} {
		var ids names
		for i := range int64(70) {
			ids = append(ids, fmt.Sprint(first+i))
		}
		for range 400 {
			var content string
			for range rng.IntN(8) {
				if rng.IntN(6) == 0 {
					content += oddities[rng.IntN(len(oddities))]
				}
				content += fmt.Sprint(first+rng.Int64N(74)-2) + string("   ,;\t\n"[rng.IntN(7)])
			}
			read := func(ids IDs) (all string) {
				err := Rounds(strings.NewReader(content), "f", Stations{ids, 70}, func(senders []int) error {
					all += fmt.Sprint(senders)
					return nil
				})
				return fmt.Sprint(all, err)
			}
			if got, want := read(counting{ids, first}), read(ids); got != want {
				t.Fatalf("%q from %d: got %s, want %s", content, first, got, want)
			}
		}
	}
}

var valueForms = []string{
	"Round,mote\n0.7e+01,1\n0,3", "id,round\n1.0,7\n3.000e+00,0\nTotal,7", "Alarm times\n\nid;round\n1;7,00\n3;0", "1 7\n3,0", "id,round\n1 7\n3,0", ",1,7\n,3,0", ",id,round\n0,1,7\n1,3,0", "# round id\n7 1\n0 3", "x,value,id\n2,7,1\n4,0,3", "1,7\n3,0\n", "\ufeffid;round\r\n1;7.0\r\n\r\n3;0", "# two\n3 0\n1 7", utf16("\"id\"\t\"value\"\n1\t7\n3\t0\n"),
}

func TestValues(t *testing.T) {
	for _, content := range valueForms {
		warned := false
		values, given, err := Values(strings.NewReader(content), "f", five, 9, func(string) { warned = true })
		if warned != strings.Contains(content, "Total") {
			t.Errorf("%q: warned is %v", content, warned)
		}
		if err != nil || fmt.Sprint(values, given) != "[0 7 0 0 0] [false true false true false]" {
			t.Errorf("%q: got %v, %v, %v", content, values, given, err)
		}
	}
	for content, want := range map[string]string{
		"1,10": "f:1: expected a whole number from 0 to 9", "1,-1": "whole number", "id,round\n1,NA": "station 1 has no number", "1,soon": "whole number", "1,2.5": "whole number",
		"1,1\n1,2": "f:2: station 1 is listed twice", "9,1": "no station", "1": "but found 1", "a,b,c\n1,2,3": "f:1: expected two columns", "1,1.5e0": "whole number", "id,round\nx,y": "f:2: no station",
	} {
		if _, _, err := Values(strings.NewReader(content), "f", five, 9, func(string) {}); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

func TestWholeNumbersWithThousands(t *testing.T) {
	for _, content := range []string{"0,35\n1,\"1,200\"\n2,\"25,000\"", "0;35\n1;1.200\n2;25.000", "0;35\n1;1,200\n2;25,000", "0\t35,00\n1\t1.200,00\n2\t25.000,00"} {
		if values, _, err := Values(strings.NewReader(content), "f", five, 1e6, func(string) {}); fmt.Sprint(values, err) != "[35 1200 25000 0 0] <nil>" {
			t.Errorf("%q: got %v, %v", content, values, err)
		}
	}
}

func TestIDsThatLookAlikeAreOne(t *testing.T) {
	stations := Stations{names{"Caf\u00e9", "The\u0301", "Lab 1"}, 3}
	for want, id := range []string{"Cafe\u0301", "Th\u00e9", "Lab\u00a01"} {
		if got, err := stations.Find(id); got != want || err != nil {
			t.Errorf("%q: got %d, %v", id, got, err)
		}
	}
}

func TestIDsAsSpreadsheetsWriteThem(t *testing.T) {
	for _, content := range []string{"Lab 1,1\nLab 2,40\n%,2\n'=1+1,3", "Times, 2024\nid\tround\nLab 1\t1\nLab 2\t40\n%\t2\n=1+1\t3"} {
		if values, _, err := Values(strings.NewReader(content), "f", rooms, 99, func(string) {}); err != nil || fmt.Sprint(values) != "[1 40 0 2 3]" {
			t.Errorf("%q: got %v, %v", content, values, err)
		}
	}
	for _, content := range []string{"Hall,soon\nLab 1,3", "Lab 1 3\nHall 4\n% 5", "Hal,3\nLab 1,3", "Hall;1,200", "Hall;1.000", "Hall,1.200\nLab 1,0", "Hall,1.200\nLab 1,1300\nLab 2,5"} {
		if _, _, err := Values(strings.NewReader(content), "f", rooms, 9999, func(string) {}); err == nil || !strings.Contains(err.Error(), "f:1:") {
			t.Errorf("%q: got %v", content, err)
		}
	}
	var got string
	err := Rounds(strings.NewReader("Lab 1,Lab 2\nHall '=1+1\nLab 2;;\nLab 1,Lab 3"), "f", rooms, func(senders []int) error {
		got += fmt.Sprint(senders)
		return nil
	})
	if got != "[0 1][2 4][1]" || err == nil || !strings.Contains(err.Error(), `f:4: no station has the id "Lab 3"`) {
		t.Errorf("got %s, %v", got, err)
	}
}

// lockstep gives out a line only once the one before it has been answered.
type lockstep struct {
	lines           []string
	given, answered int
}

func (l *lockstep) Read(p []byte) (int, error) {
	if l.given > l.answered {
		return 0, errors.New("read ahead")
	} else if l.given == len(l.lines) {
		return 0, io.EOF
	}
	l.given++
	return copy(p, l.lines[l.given-1]), nil
}

func TestRoundsNeverReadAhead(t *testing.T) {
	for _, lines := range [][]string{{"\n", "1\n", "2 3\n"}, {"\ufeff1\r\n", "\r\n"}, {utf16("1\r\n"), utf16("2\r\n")[2:]}} {
		in := &lockstep{lines: lines}
		if err := Rounds(in, "-", five, func([]int) error { in.answered++; return nil }); err != nil || in.answered != len(lines) {
			t.Errorf("%q: answered %d, %v", lines, in.answered, err)
		}
	}
}

func FuzzFiles(f *testing.F) {
	for _, content := range slices.Concat(roundForms, valueForms) {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		rounds, err := readRounds(content)
		if err != nil && !usage.Is(err) || slices.ContainsFunc(slices.Concat(rounds...), func(v int) bool { return v < 0 || v >= five.N }) {
			t.Errorf("got the rounds %v, %v", rounds, err)
		}
		if values, _, err := Values(strings.NewReader(content), "f", five, 9, func(string) {}); err != nil && !usage.Is(err) || slices.Max(values) > 9 {
			t.Errorf("got the values %v, %v", values, err)
		}
	})
}
