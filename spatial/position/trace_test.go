package position

import (
	"fmt"
	"strings"
	"testing"
)

const (
	moving    = "movement is ignored"
	twoMovers = "id,x,y 7,1.5,-2 9,30,4.25"
	allRows   = "id,x,y 0,1.5,-2 1,30,4.25 2,8,8 3,9,9"
)

// trace fills in the two stations' rows at two times. The row takes a time, an id, x and y.
func trace(head, row string, early, late any) string {
	row += "\n"
	return head + fmt.Sprintf(row, early, 7, 1.5, -2) + fmt.Sprintf(row, early, 9, 30, 4.25) + fmt.Sprintf(row, late, 7, 8, 8) + fmt.Sprintf(row, late, 9, 9, 9)
}

const commas, spaces = "%v,%v,%v,%v", "%v %v %v %v"

var traceForms = []form{
	{name: "cars", file: trace("time,car_id,x,y\n", commas, 0, 30), want: twoMovers, warning: "movement is ignored (2 further rows, from line 4)"},
	{name: "any id", file: trace("Time (s),BoatID,x,y\n", commas, 0, 30), want: twoMovers, warning: moving},
	{name: "names", file: trace("t,name,x,y\n", commas, 0, 30), want: twoMovers, warning: moving},
	{name: "SUMO's table", file: trace("timestep_time;vehicle_id;vehicle_x;vehicle_y\n", "%v;%v;%v;%v", "0.00", "1.00"), want: twoMovers, warning: moving},
	{name: "latest first", file: trace("timestamp,id,x,y\n", commas, 10, 9), want: "id,x,y 7,8,8 9,9,9", warning: moving},
	{name: "date and time", file: trace("time,date,id,x,y\n", commas, "08:00,2024-05-02", "09:00,2024-05-01"), want: "id,x,y 7,8,8 9,9,9", warning: moving},
	{name: "dates without order", file: trace("date,id,x,y\n", commas, "31/01/2024", "01/02/2024"), want: twoMovers, warning: moving},
	{name: "id of the row", file: "id,track_id,t,x,y\n1,7,0,1.5,-2\n2,7,1,8,8\n3,9,0,30,4.25\n", want: twoMovers, warning: moving},
	{name: "times that all differ", file: "timestamp,car_id,x,y\n2020-05-01 08:00,7,1.5,-2\n2020-05-01 08:01,9,30,4.25\n2020-05-01 08:02,7,8,8\n", want: twoMovers, warning: moving},
	{name: "time by another name", file: trace("Zeit,car_id,x,y\n", commas, 0, 30), want: allRows, warning: `"car_id" repeats, so this may be a trace`},
	{name: "one of many moves", file: "t,id,x,y\n0,1,1,1\n0,2,2,2\n0,3,3,3\n0,4,4,4\n5,4,5,5\n", want: "id,x,y 1,1,1 2,2,2 3,3,3 4,4,4", warning: moving},
	{name: "one of many cars moves", file: "t,car,x,y\n0,1,1,1\n0,2,2,2\n0,3,3,3\n0,4,4,4\n5,4,5,5\n", want: "id,x,y 1,1,1 2,2,2 3,3,3 4,4,4", warning: moving},
	{name: "two fixes at one time", file: "t,car,x,y\n0,7,1.5,-2\n0,7,2,2\n1,7,3,3\n1,9,30,4.25\n", want: twoMovers, warning: "(2 further rows"},
	{name: "chosen id", file: trace("time,k,x,y\n", commas, 0, 30), columns: "id=k", want: twoMovers, warning: moving},
	{name: "every row", file: trace("time,id,x,y\n", commas, 0, 30), columns: "id=NONE", want: allRows},
	{name: "no id", file: trace("time,k,x,y\n", commas, 0, 30), want: allRows, warning: "may be a trace"},
	{name: "records", file: trace("", `{"time":%v,"node":%v,"x":%v,"y":%v}`, 0, 30), want: twoMovers, warning: moving},
	{name: "the ONE", file: trace("0 60 0 200 0 200\n", spaces, 0, 30), want: twoMovers, warning: moving},
	{name: "the ONE, chosen", file: trace("0 60 0 200 0 200 0 0\n", spaces, 0, 30), columns: "3,4", want: twoMovers, warning: moving},
	{name: "Cooja", file: trace("", "%[2]v %[1]v %[3]v %[4]v", "0.0", "2.5"), want: twoMovers, warning: moving},
	{name: "time or id", file: trace("", spaces, 0, 30), err: "may be a station and a time"},
	{name: "time or id, told", file: trace("", spaces, 0, 30), columns: "id=2,x=3,y=4", want: twoMovers, warning: moving},
	{name: "cabs", file: trace("", "%[2]v,2020-05-01 %[1]v,%[3]v,%[4]v", "08:00:00", "08:05:00"), columns: "3,4", want: twoMovers, warning: moving},
	{name: "one cab", file: "4,2020-05-01 08:00:00,104.065,30.657\n4,2020-05-01 08:05:00,104.071,30.66\n", want: "id,x,y 0,104.065,30.657 1,104.071,30.66", warning: "give --columns lon=3,lat=4"},
	{name: "SUMO", file: `<fcd-export><timestep time="0"><vehicle id="7" x="1.5" y="-2"/></timestep><timestep time="1"><vehicle id="7" x="8" y="8"/><person id="9" x="30" y="4.25"/></timestep></fcd-export>`, want: twoMovers, warning: moving},
	{name: "NetAnim", file: `<anim><node id="7" locX="1.5" locY="-2"/><node id="9" locX="30" locY="4.25"/><nu p="c" t="0" id="7" r="9"/><nu p="p" t="1" id="7" x="8" y="8"/></anim>`, want: twoMovers, warning: "movement is ignored (1 move"},

	{name: "dated stations", file: "id,site_id,date,x,y\n7,1,2020-01-01,1.5,-2\n9,1,2021-01-01,30,4.25\n", want: twoMovers},
	{name: "stations of one user", file: "mac,user_id,time,x,y\n7,1,5,1.5,-2\n9,1,6,30,4.25\n", want: twoMovers},
	{name: "kinds of sensors", file: "id,sensor,time,x,y\n7,heat,5,1.5,-2\n9,heat,6,30,4.25\n", want: twoMovers},
	{name: "other dates", file: trace("install_date,owner_id,x,y\n", commas, 2020, 2021), want: allRows},
	{name: "stations of owners", file: "id,user_id,date,x,y\n1,7,2020-01-01,1.5,-2\n2,7,2020-03-01,30,4.25\n3,9,2020-02-01,0.5,6\n", want: withIDs, warning: "--columns id=user_id says"},
	{name: "named stations of owners", file: "name,user_id,date,x,y\na,7,2020-01-01,1.5,-2\nb,7,2020-03-01,30,4.25\nc,9,2020-02-01,0.5,6\n", want: lettered},
	{name: "regions", file: "x,y,region_name,date\n1.5,-2,N,2020-01-01\n30,4.25,N,2020-03-01\n0.5,6,S,2020-02-01\n", want: numbered, warning: "may be a trace"},
	{name: "temperatures", file: "x,y,T\n1.5,-2,20.5\n30,4.25,19\n0.5,6,22\n", want: numbered},
	{name: "waypoints", file: `<gpx><wpt lat="48.5" lon="-2.25"><time>2020-01-01T08:00:00Z</time></wpt><wpt lat="-33.875" lon="151.2"><time>2020-01-02T08:00:00Z</time></wpt></gpx>`, want: onEarth},
	{name: "a slip in an id", file: "id,date,x,y\n1,2020-01-01,1,1\n2,2020-01-02,2,2\n3,2020-01-03,3,3\n4,2020-01-04,4,4\n4,2020-01-05,5,5\n", err: `the id "4" is repeated`},
	{name: "labeled grid", file: "0 0 1.5 a\n0 10 1.5 b\n10 0 1.5 c\n10 10 1.5 d\n", want: "id,x,y 0,0,0 1,0,10 2,10,0 3,10,10"},
	{name: "counted kinds", file: "ap 1 1.5 -2\nsta 1 30 4.25\nsta 2 0.5 6\n", err: "may be a station and a time"},
	{name: "repeated at one time", file: trace("time,id,x,y\n", commas, 0, 0), err: `line 4: the id "7" is repeated`},
}

func TestTraces(t *testing.T) { checkForms(t, traceForms) }

func TestATraceLongerThanTheSampleKeepsEachFirstRowWhole(t *testing.T) {
	file := []byte("time,car_id,x,y,power,load\n")
	for _, time := range []int{5, 2, 3} {
		for car := range 1500 {
			file = fmt.Appendf(file, "%d,c%d,%d,%d,%d,%d\n", time, car, car, time, time, time+car)
		}
	}
	f, err := Read(strings.NewReader(string(file)), "f", Options{Power: "power", Values: "load"})
	check(t, err)
	if got := fmt.Sprintln(f.Points.Len(), f.IDs.Text(1499), f.Points.At(1499), len(f.Powers), f.Powers[1499], f.Values["load"][1499:]); got != "1500 c1499 [1499 2 0] 1500 2 [1501]\n" {
		t.Errorf("got %s", got)
	}
}
