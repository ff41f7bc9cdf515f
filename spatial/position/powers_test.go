package position

import (
	"fmt"
	"strings"
	"testing"
)

func TestPowers(t *testing.T) {
	const both = "2 axes, [1 10]"
	for _, c := range []struct{ file, column, want string }{
		{"x,y,q\n0,0,1\n1,1,10\n", "q", both},
		{"x,y,w\n0,0,1\n1,1,10\n", "w", both},
		{"x,y,Power (dB)\n0,0,0\n1,1,10\n", "power", both},
		{"x,y,power_dbm\n0,0,20\n1,1,30\n", "power", both},
		{"x,y,power_dbm\n0,0,20\n1,1,30\n", "power_dbm", both},
		{"x,y,txPowerMw\n0,0,100\n1,1,1000\n", "txPower", both},
		{"x,y,txPowerdBm\n0,0,20\n1,1,30\n", "3", both},
		{"x,y,power_m_w\n0,0,100\n1,1,1000\n", "power", both},
		{"x,y,Power (D Bm)\n0,0,20\n1,1,30\n", "power", both},
		{"x,y,Power in W\n0,0,0.1\n1,1,1\n", "power", both},
		{"x,y,EIRP [dBW]\n0,0,-10\n1,1,0\n", "eirp", both},
		{"x,y,dBm\n0,0,20\n1,1,30\n", "dbm", both},
		{"x,y,p\nm,m,dBm\n0,0,20\n1,1,30\n", "p", both},
		{"x,y,p\n0,0,20 dBm\n1,1,1W\n", "p", both},
		{"p,x,y\n0dB,0,0\n+10dB,1,1\n", "p", both},
		{"x;y;p\n0;0;0,1 W\n1;1;1e-3kW\n", "p", both},
		{"x,y,p\n0,0,20\n1,1,30\n", "p dBm", both},
		{"0.5 0.1 0\n1.5 1.2 10\n", "3 dB", both},
		{"a,b,c\n0.5,1,0.1\n1.5,10,1.2\n", "b", both},
		{`[{"x":0,"y":0,"p":"20dBm"},{"x":1,"y":1,"p":"1 W"}]`, "p", both},
		{`{"x":[0,1],"y":[0,1],"p_db":[0,10]}`, "p", both},

		{"x,y,p\n0,0,1\n1,1,0\n", "p", `f: line 3: the power "0" in "p" is no ratio above 0`},
		{"x,y,p\n0,0,-5\n", "p", "--power-column 'p dB'"},
		{"x,y,p_mw\n0,0,-5\n", "p", "line 2: the power \"-5\" in \"p_mw\" is not above 0"},
		{"x,y,p\n0,0,1\n1,1,\n", "p", `line 3: the power in "p" is missing`},
		{"x,y,p\n0,0,1\n1,1,NaN\n", "p", "line 3: the power \"NaN\" in \"p\" is not a finite"},
		{"x,y,p\n0,0,1\n1,1,3 hp\n", "p", "line 3: the power \"3 hp\" in \"p\" is not a number"},
		{"x,y,p\n0,0,20dBm\n1,1,23\n", "p", "is a plain ratio, but that of line 2 is absolute"},
		{"x,y,p_db\n0,0,151\n", "p", "more than 150 dB"},
		{"x,y,p_db\n0,0,1e100\n", "p", "more than 150 dB"},
		{"x,y,p_db\n0,0,1\n", "p dBm", `says dBm, but "p_db" is in dB`},
		{"x,y,p (hp)\n0,0,1\n", "p", "names none of the units"},
		{"x,y\n0,0\n", "p", `--power-column: no column is named "p"`},
		{"x,y\n0,0\n", "y", `"y" is a coordinate`},
		{"$node_(0) set X_ 1\n$node_(0) set Y_ 1\n", "p", "no columns but its positions"},
	} {
		f, err := Read(strings.NewReader(c.file), "f", Options{Power: c.column, NominalPower: 100})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%d axes, %.12g %q", f.Points.Dim(), f.Powers, f.Warnings)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s\nwith %s gave %s, want %s", c.file, c.column, got, c.want)
		}
	}
}

func TestAColumnThatLooksLikeAPower(t *testing.T) {
	for name, likely := range map[string]bool{
		"power": true, "TxPower": true, "tx_dbm": true, "EIRP (dBm)": true, "tx": false, "rx_power": false, "rssi_dbm": false, "powerplant": false,
	} {
		f, err := Read(strings.NewReader("x,y,power_source,"+name+"\n0,0,mains,3\n"), "f", Options{})
		if err != nil || f.Powers != nil || (f.LikelyPower == name) != likely || !likely && f.LikelyPower != "" {
			t.Errorf("%s: got %+v, %v", name, f, err)
		}
	}
}
