package results

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
)

const (
	settingsKey = "settings"
	// defaultSettings is also what a record without the line stands for.
	defaultSettings = "default"
)

// SettingsLine records the environment variables that shape the scenes.
func SettingsLine() string {
	settings := slices.DeleteFunc(os.Environ(), func(v string) bool {
		return !strings.HasPrefix(v, "SINRSIM_BENCH_") || strings.HasSuffix(v, "=")
	})
	slices.Sort(settings)
	return fmt.Sprintf("%s: %s\n", settingsKey, cmp.Or(strings.Join(settings, " "), defaultSettings))
}

// Main is the TestMain of a package with benchmarks. It prints the settings line before they run.
func Main(m interface{ Run() int }) {
	if flag.Parse(); flag.Lookup("test.bench").Value.String() != "" {
		fmt.Print(SettingsLine())
	}
	m.Run()
}

// Append adds the output of one more process to a record. The lines on the machine stand once, and the
// process's own "key: value" lines end with it.
func Append(record, output string) string {
	var added, unset strings.Builder
	for line := range strings.Lines(output) {
		key := keyOf(line)
		lasting := key == "pkg" || slices.Contains(machineKeys, key)
		if line == "PASS\n" || lasting && strings.Contains("\n"+record, "\n"+line) {
			continue
		}
		if added.WriteString(line); key != "" && !lasting {
			unset.WriteString(key + ":\n")
		}
	}
	return record + added.String() + unset.String()
}
