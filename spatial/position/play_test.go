package position

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

// told prints each station's id, its waypoints as time@position, and its stays.
func told(f *File) string {
	t, from := f.Trace, 0
	var words []string
	for station, end := range t.Ends {
		for words = append(words, f.IDs.Text(station)+":"); from < end; from++ {
			at := t.Waypoints.At(from)
			words = append(words, fmt.Sprintf("%.9g@%.6g", t.Times[from]-t.Start, at[:t.Waypoints.Dim()]))
		}
		for _, stay := range t.Stays {
			if stay.Station == station {
				words = append(words, fmt.Sprintf("in %g..%g", stay.From-t.Start, stay.Until-t.Start))
			}
		}
	}
	return strings.Join(words, " ")
}

const (
	played   = "7: 0@[1.5 -2] 30@[8 8] 9: 0@[30 4.25] 30@[9 9]"
	ns2Start = "$node_(6) set X_ 0\n$node_(6) set Y_ 0\n"
	vehicles = "a: 1@[1 1] 2@[2 1] 4@[2 1] 4@[7 1] in 1..3 in 4..+Inf b: 2@[5 5] in 2..3"
)

func dated(early, late string) string { return trace("time;id;x;y\n", "%v;%v;%v;%v", early, late) }

var playedForms = []form{
	{name: "table", file: trace("t,id,x,y\n", commas, 100, 130), want: played, summary: `4 waypoints over 30 s, with times from "t" in seconds`},
	{name: "by station", file: "id,time,x,y\n7,0,1.5,-2\n7,30,8,8\n9,0,30,4.25\n9,30,9,9\n", want: played},
	{name: "ids of pandas", file: "id,time,x,y\n7,0,1.5,-2\n7.0,30,8,8\n9.0,0,30,4.25\n9,30,9,9\n", want: played},
	{name: "milliseconds", file: trace("time (ms),id,x,y\n", commas, 0, 30000), want: played, summary: "in ms"},
	{name: "minutes", file: trace("time_min,id,x,y\n", commas, 1, 1.5), want: played},
	{name: "milliseconds unnamed", file: trace("timestamp,id,x,y\n", commas, 1700000000000, 1700000000030), want: played, warning: "a finer unit since 1970"},
	{name: "decimal commas", file: strings.ReplaceAll(dated("0.5", "30.5"), ".", ","), want: played},
	{name: "time by another name", file: trace("Zeit,id,x,y\n", commas, 0, 30), columns: "time=Zeit", want: played},
	{name: "no time", file: trace("Zeit,id,x,y\n", commas, 0, 30), err: "line 1: --mobility trace needs a time"},
	{name: "no id", file: trace("time,k,x,y\n", commas, 0, 30), err: "--columns id=NAME"},
	{name: "steps beside times", file: trace("step,time,id,x,y\n", commas, "1,0", "2,30"), want: played, warning: "--columns time=step"},
	{name: "records", file: trace("", `{"time":%v,"node":%v,"x":%v,"y":%v}`, 0, 30), want: played},
	{name: "fixes", file: "id,track_id,t,x,y\n1,7,0,1.5,-2\n2,7,30,8,8\n3,9,0,30,4.25\n4,9,30,9,9\n", want: played},
	{name: "back in time", file: trace("t,id,x,y\n", commas, 30, 0), err: `line 4: station "7" goes back in time, to "0" from "30" at line 2`},
	{name: "back in time, bare", file: trace("", "%[2]v %[1]v %[3]v %[4]v", 2.5, 0), err: `line 3: station "7" goes back in time`},
	{name: "a time twice", file: "t,id,x,y\n0,7,1,1\n5,7,2,2\n5,7,3,3\n", want: "7: 0@[1 1] 5@[2 2] 5@[3 3]", warning: "jumps to the second (1 row, from line 4)"},
	{name: "missing time", file: dated("0", ""), err: `line 4: the time in "time" is missing`},
	{name: "missing id", file: "t,id,x,y\n0,7,1,1\n5,,2,2\n", err: "line 3: the row has no id"},
	{name: "an axis that is constant at first", file: "t,id,x,y,z\n0,7,1,1,0\n5,7,1,2,3\n", want: "7: 0@[1 0] 5@[2 3]", summary: `"x" is constant`},
	{name: "degrees", file: "t,id,lat,lon\n0,7,0,90\n5,7,90,0\n", want: "7: 0@[-0 6.37814e+06 0] 5@[-0 -0 6.35675e+06]"},

	{name: "ISO dates", file: dated("2024-05-31T23:59:45Z", "2024-06-01T00:00:15.000Z"), want: played},
	{name: "zones", file: dated("2024-10-27 02:59:45+02", "2024-10-27 02:00:15+01:00"), want: played},
	{name: "day first", file: dated("31/05/2024 23:59:30", "01/06/2024"), want: played},
	{name: "month first", file: dated("5/31/24 11:59:30 PM", "6/1/24 12:00 AM"), want: played},
	{name: "dotted", file: dated("01.06.2024 23:59:30", "02.06.2024 00:00"), want: played},
	{name: "named months", file: dated("31-May-2024 23:59:30", "01-Jun-2024 00:00:00"), want: played},
	{name: "one day, in either order", file: dated("01/02/2024 8:00", "01/02/2024 8:00:30"), want: played},
	{name: "two days, in either order", file: dated("01/02/2024 8:00", "02/02/2024 8:00"), err: "line 4: the time \"02/02/2024 8:00\" could begin with the day or with the month"},
	{name: "times of day", file: dated("08:00:00", "08:00:30"), want: played},
	{name: "date and time", file: trace("time,date,id,x,y\n", commas, "23:59:40,2024-05-01", "00:00:10,2024-05-02"), want: played},
	{name: "a spreadsheet's days", file: dated("45443.3333333333", "45443.3336805556"), want: played, warning: "read as days"},
	{name: "a date is lost", file: dated("2024-05-31 08:00", "08:01"), err: "line 4: the time \"08:01\" is not written as the first is"},
	{name: "no such day", file: dated("2024-02-28", "2024-02-30"), err: "line 4: the time \"2024-02-30\" is no number, date"},
	{name: "minutes alone", file: dated("42:14.0", "42:44.0"), err: "line 2: the time \"42:14.0\" is no number, date"},

	{name: "the ONE", file: "0 3 0 9 0 9\n0 1 1 1\n0 2 5 5\n1 2 6 5\n3 1 2 1\n", want: "1: 0@[1 1] 2@[1 1] 3@[2 1] 2: 0@[5 5] 1@[6 5]", summary: "stands still"},
	{name: "Cooja", file: trace("", "%[2]v %[1]v %[3]v %[4]v", "0.0", "30.0"), want: played},
	{name: "Cooja at rest", file: "0 0.0 7.5 5\n1 0.0 5.5 3\n", want: "0: 0@[7.5 5] 1: 0@[5.5 3]", warning: "none moves"},
	{name: "time or id", file: trace("", spaces, 0, 30), err: "either of the first two columns could be the time"},
	{name: "time or id, told", file: trace("", spaces, 0, 30), columns: "time=1", want: played},
	{name: "cabs", file: trace("", "%[2]v,2020-05-01 %[1]v,%[3]v,%[4]v", "08:00:00", "08:00:30"), want: played},

	{name: "SUMO", want: vehicles, summary: "is absent", file: `<fcd-export><timestep time="10"/><timestep time="11"><vehicle id="a" x="1" y="1"/></timestep>
		<timestep time="12"><vehicle id="a" x="2" y="1"/><person id="b" x="5" y="5"/></timestep><timestep time="13"/>
		<timestep time="14"><vehicle id="a" x="7" y="1"/></timestep></fcd-export>`},
	{name: "SUMO's table", want: vehicles, file: "timestep_time;vehicle_id;vehicle_x;vehicle_y\n10.00;;;\n11.00;a;1;1\n12.00;a;2;1\n12.00;b;5;5\n13.00;;;\n14.00;a;7;1\n"},
	{name: "SUMO's table, edited", file: "Timestep Time;Vehicle ID;Vehicle X;Vehicle Y;Note\n0;a;1;1;\n1;;;;quiet\n", want: "a: 0@[1 1] in 0..1", warning: "skipped 1 record"},
	{name: "SUMO's step without a time", file: "timestep_time;vehicle_id;vehicle_x;vehicle_y\n0;a;1;1\nsoon;;;\n", err: `line 3: the time "soon"`},
	{name: "SUMO without its empty steps", file: "timestep_time;vehicle_id;vehicle_x;vehicle_y\n0;a;1;1\n1;a;2;1\n50;b;5;5\n", want: "a: 0@[1 1] 1@[2 1] in 0..2 b: 50@[5 5] in 50..+Inf"},

	{name: "BonnMotion", file: "0 1 1 5 2 2 9 2 2\n0 4 4\n", want: "0: 0@[1 1] 5@[2 2] 9@[2 2] 1: 0@[4 4]"},
	{name: "BonnMotion back in time", file: "0 1 1 5 2 2\n0 4 4 9 5 5 8 6 6\n", format: "bonnmotion", err: "line 2: a BonnMotion line is waypoints"},

	{name: "ns-2", file: ns2Start + `$ns_ at 2 "$node_(6) setdest 30 40 10"`, want: "6: 0@[0 0] 2@[0 0] 7@[30 40]"},
	{name: "ns-2 out of order, cut short", file: "$ns_ at 4.0 {$node_(6) setdest 12 0 4}\n$ns_ at 2 \"$node_(6) setdest 30 40 10\"\n" + ns2Start, want: "6: 0@[0 0] 2@[0 0] 4@[12 16] 8@[12 0]"},
	{name: "ns-2 at speed 0", file: ns2Start + "$ns_ at 0 \"$node_(6) setdest 10 0 1\"\n$ns_ at 4 \"$node_(6) setdest 9 9 0\"", want: "6: 0@[0 0] 4@[4 0]"},
	{name: "ns-2 jumps", file: ns2Start + `$ns_ at 3 "$node_(6) set Y_ 5"`, want: "6: 0@[0 0] 3@[0 0] 3@[0 5]"},
	{name: "ns-2 in space", file: ns2Start + `$ns_ at 0 "$node_(6) setdest 1 2 2 1"`, want: "6: 0@[0 0 0] 3@[1 2 2]"},
	{name: "ns-2 computes", file: ns2Start + `$ns_ at $t "$node_(6) setdest 1 2 3"`, err: "line 3: "},
	{name: "ns-2 unknown node", file: ns2Start + `$ns_ at 1 "$node_(7) setdest 1 2 3"`, err: `line 3: the node "node_(7)" moves`},
	{name: "ns-2 backwards", file: ns2Start + `$ns_ at 1 "$node_(6) setdest 1 2 -3"`, err: "line 3: the time and the speed"},

	{name: "a format without times", file: "NODE_COORD_SECTION\n1 1 1\n2 2 3\n", err: "--mobility trace has nothing to play"},
}

func TestPlayedTraces(t *testing.T) {
	for _, c := range playedForms {
		t.Run(c.name, func(t *testing.T) {
			f, err := Read(strings.NewReader(c.file), "f", Options{Format: c.format, Columns: c.columns, Trace: true})
			if c.err != "" || err != nil {
				if c.err == "" || !usage.Is(err) || !strings.Contains(err.Error(), c.err) {
					t.Fatalf("error %v, want %q", err, c.err)
				}
				return
			}
			warnings := strings.Join(f.Warnings, "\n")
			if got := told(f); strings.ReplaceAll(got, "-0 ", "0 ") != strings.ReplaceAll(c.want, "-0 ", "0 ") || !strings.Contains(f.Summary, c.summary) {
				t.Errorf("read %q (%s), want %q", got, f.Summary, c.want)
			}
			if !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("warnings %q, want %q", warnings, c.warning)
			}
		})
	}
}

func TestAPlayedTraceKeepsEachStationsFirstRow(t *testing.T) {
	f, err := Read(strings.NewReader("t,id,x,y,power,load\n0,a,1,1,2,3\n1,a,2,2,9,9\n1,b,5,6,4,5\n"), "f", Options{Power: "power", Values: "load", Trace: true})
	check(t, err)
	if got := fmt.Sprintln(f.Points.Axes(), f.Powers, f.Values["load"], f.Locate(1)); got != "[[1 5] [1 6]] [2 4] [3 5] f: line 4\n" {
		t.Errorf("got %s", got)
	}
}

func TestAFileBesideAnotherHasItsAxes(t *testing.T) {
	for _, c := range [][3]string{
		{"x,y,z\n1,2,3\n4,5,6\n", "x,y,z\n7,8,9\n", "[[7] [8] [9]]"},
		{"x,y,z\n1,2,3\n4,5,3\n", "x,y,z\n7,8,3\n", "[[7] [8]]"},
		{"x,y,z\n1,2,3\n4,5,3\n", "x,y,z\n7,8,13\n", "[[7] [8] [10]]"},
		{"x,y,z\n1,2,3\n1,5,6\n", "x,y,z\n7,8,9\n", "[[8] [9] [6]]"},
		{"lat,lon\n1,2\n", "x,y\n7,8\n", "f: the stations have latitudes and longitudes, so this file needs columns named lat and lon too"},
	} {
		f, err := Read(strings.NewReader(c[1]), "f", Options{Beside: mustRead(t, c[0])})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(f.Points.Axes())
		}
		if got != c[2] {
			t.Errorf("%q beside %q: %s", c[1], c[0], got)
		}
	}
}

// FuzzPlayedTrace wants a one-line usage error, or a trace that plays and starts at the file's points.
func FuzzPlayedTrace(f *testing.F) {
	for _, c := range playedForms {
		f.Add(c.file, c.columns)
	}
	f.Fuzz(func(t *testing.T, file, columns string) {
		f, err := Read(strings.NewReader(file), "f", Options{Columns: columns, Trace: true})
		if err != nil {
			if !usage.Is(err) || columns == "" && strings.Contains(err.Error(), "\n") {
				t.Fatalf("not a one-line usage error: %q", err)
			}
			return
		}
		paths, err := f.Trace.Paths(0.25)
		check(t, err)
		points := spatial.NewPoints(f.Points.Len(), f.Points.Dim())
		for _, round := range []int64{math.MaxInt64, 7, 1} {
			paths.At(round, points, 0, points.Len())
			check(t, points.Validate())
		}
		for i := range points.Len() {
			if got, ok := f.IDs.Find(f.IDs.Text(i)); !ok || got != i {
				t.Fatalf("the id %q of station %d finds %d", f.IDs.Text(i), i, got)
			}
			if points.At(i) != f.Points.At(i) {
				t.Fatalf("station %d starts at %v, not %v", i, points.At(i), f.Points.At(i))
			}
		}
	})
}
