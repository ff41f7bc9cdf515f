package results

import (
	"regexp"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// As in go test, a benchmark's name does not go on with a small letter: "Benchmarking" is none.
const benchmarkName = `Benchmark(?:[^\s\p{Ll}]\S*)?`

// These match a line whose words are one space apart.
var (
	// What go test, the runtime and the shell print when a run fails, perhaps right after a benchmark's name.
	failure = regexp.MustCompile(`^(?:` + benchmarkName + ` )?(?:(?:--- )?FAIL(?:$|[ :])|(?:panic|fatal error|SIG[A-Z]+): |exit status (?:[1-9]|0x)\w*$|` +
		`goroutine \d+ .*\]:$|\*\*\* Test killed|WARNING: DATA RACE|` +
		`(?i:(?:signal: )?(?:killed|terminated|aborted|segmentation fault|bus error|illegal instruction)|signal: interrupt)(?: \(core dumped\))?$)`)
	success    = regexp.MustCompile(`^(?:PASS|ok \S+ (?:[\d.]+s|\(cached\)).*)$`)
	resultLine = regexp.MustCompile(`^` + benchmarkName + ` \d+(?:$| [-+.\d]| \S+ \S+/op)`)
	numbers    = regexp.MustCompile(`^\d+ [\d.]+ ns/op`)
	buried     = regexp.MustCompile(`Benchmark\S* \S+ .*\bns/op`)
)

// These match a line as it is.
var (
	// Go prints a name and a tab, runs the benchmark, and then prints its numbers.
	announced  = regexp.MustCompile(`^(` + benchmarkName + `) *\t`)
	configLine = regexp.MustCompile(`^(\p{Ll}[^\s\p{Lu}:]*):(?:\s|$)`)
)

// sift returns the results and the "key: value" lines of some output, each on the line where it was, and
// leaves out what the benchmarks logged. It refuses a failure, and numbers that it would otherwise lose.
func (s *Set) sift(output string) (string, error) {
	var sifted strings.Builder
	var codes []string
	var running string // a benchmark whose numbers are still to come
	lines := strings.Split(output, "\n")
	for i, raw := range lines {
		line, kept := strings.Join(strings.Fields(raw), " "), ""
		name := announced.FindStringSubmatch(raw)
		switch {
		case strings.HasPrefix(line, CodePrefix):
			codes = append(codes, line[len(CodePrefix):])
		case strings.HasPrefix(line, "#"):
		case failure.MatchString(line):
			return "", usage.Errorf("%s:%d: the run failed: %.200s", s.Label, i+1, line)
		case success.MatchString(line):
			s.Ending = Passed
		case resultLine.MatchString(line):
			kept, s.Ending = line, Open
		case running != "" && numbers.MatchString(line):
			kept, running, s.Ending = running+" "+line, "", Open
		case buried.MatchString(line), numbers.MatchString(line):
			return "", usage.Errorf("%s:%d: this result is mixed with other text, or has lost its name: %.200s", s.Label, i+1, line)
		case name != nil && running != "":
			return "", usage.Errorf("%s:%d: the run failed: %s has no result", s.Label, i+1, running)
		case name != nil:
			running = name[1]
		case keyOf(raw) != "", slices.Contains(machineKeys, keyOf(line)):
			kept = line
		}
		sifted.WriteString(kept + "\n")
	}
	if running != "" {
		return "", usage.Errorf("%s: the run failed: %s has no result", s.Label, running)
	}
	if len(codes) > 0 {
		s.Ending = Recorded
	}
	if len(slices.Compact(codes)) == 1 {
		s.Code = codes[0]
	}
	return sifted.String(), nil
}

// keyOf returns the key of a "key: value" line, or "".
func keyOf(line string) string {
	if parts := configLine.FindStringSubmatch(line); parts != nil {
		return parts[1]
	}
	return ""
}
