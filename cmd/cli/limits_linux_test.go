package cli

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
)

// Each input would end in Go's own out-of-memory trace, or never.
func TestEndlessInputIsRefused(t *testing.T) {
	const inspect, memory = " | sinrsim inspect -", "memory left under ulimit"
	for name, c := range map[string]struct {
		command, want string
		light         bool
	}{
		"senders":         {`yes 1 | tr '\n' ' ' | sinrsim resolve --n 100 --rounds -`, "listed twice", true},
		"claimed points":  {`(printf '\200\112\135\5\2\0\0\0'; cat /dev/zero) | sinrsim resolve - --stream --binary`, "announces 90000000 stations", true},
		"claimed senders": {`(head -c 12 /dev/zero; printf '\0\0\0\100'; cat /dev/zero) | sinrsim resolve --n 2 --stream --binary`, "announces 1073741824 senders", true},
		"JSON":            {command: `(printf [; yes '[1,2],')` + inspect, want: "MiB"},
		"JSON values":     {command: `(printf [; yes 1, | head -n 50000000; echo 1])` + inspect, want: memory},
		"YAML":            {command: `(printf 'a: ['; yes 1, | tr -d '\n' | head -c 16000000; echo 1])` + inspect, want: memory},
		"XML tag":         {command: `(printf '<a '; yes 'b=""' | head -n 50000000; echo '/>')` + inspect, want: memory},
		"GML":             {command: `(echo 'graph ['; yes 'node [ x 1 y 2 ]' | head -n 20000000; echo ])` + inspect, want: memory},
		"archive":         {command: `(printf 'PK\3\4'; cat /dev/zero)` + inspect, want: "MiB"},
		"stations":        {command: `yes 1.5,2` + inspect, want: memory},
		"no positions":    {command: `(echo x,y; yes NA,NA)` + inspect, want: "limit of 4194304 records"},
		"empty lines":     {command: `yes ''` + inspect, want: "limit of 4194304 lines"},
		"table":           {command: `(echo n,y; yes 1,2) | sinrsim fit - --of y --law n`, want: memory},
		"distinct rows":   {command: `(echo n,y; seq -f %.0f,2 1 6000000) | sinrsim fit - --of y --law n`, want: memory},
		"wake file":       {command: `yes '# c' | sinrsim run --n 10 --protocol wakeup --wake-file -`, want: "limit of 4194304 lines"},
		"line of spaces":  {command: `yes ' ' | tr -d '\n' | sinrsim resolve --n 100 --rounds -`, want: memory},
	} {
		t.Run(name, func(t *testing.T) {
			if !c.light {
				heavy.Only(t)
			}
			cmd := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -v 3000000; export GOMAXPROCS=2; "+c.command)
			if out, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 2 || !strings.Contains(string(out), c.want) {
				t.Errorf("got %v and %.300q, want status 2 and %q", cmd.ProcessState, out, c.want)
			}
		})
	}
}
