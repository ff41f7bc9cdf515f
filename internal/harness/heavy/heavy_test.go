package heavy

import "testing"

func TestACaseRunsOnlyWithTheSwitchOn(t *testing.T) {
	for value, want := range map[string]bool{"": false, "0": false, "1": true} {
		t.Setenv("SINRSIM_HEAVY", value)
		var c skipRecorder
		if Only(&c); c.skipped == want || Size(false, true) != want {
			t.Errorf("with SINRSIM_HEAVY=%q: skipped is %v, and the full size %v", value, c.skipped, Size(false, true))
		}
		if on, err := Condition("heavy"); on != want || err != nil {
			t.Errorf("with SINRSIM_HEAVY=%q: a script's condition is %v, %v", value, on, err)
		}
	}
}

type skipRecorder struct {
	testing.TB
	skipped bool
}

func (*skipRecorder) Helper()       {}
func (c *skipRecorder) Skip(...any) { c.skipped = true }
