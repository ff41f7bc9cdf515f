package compare

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/harness/perf/results"
)

// Report is the comparison of two sets.
type Report struct {
	Times  []Change // of every benchmark
	Others []Change // of the other metrics, only those that rose or fell

	rule       Rule
	base, head *results.Set
}

// Sets compares every benchmark of two sets. It refuses sets from different machines, and sets that
// have no time in common.
func Sets(base, head *results.Set, rule Rule) (*Report, error) {
	if len(base.Names) > 0 && len(head.Names) > 0 {
		if err := base.Machine.Check(head.Machine); err != nil {
			return nil, usage.Errorf("cannot compare %w", err)
		}
	}
	r := &Report{rule: rule, base: base, head: head}
	for _, metric := range results.Align([]*results.Set{base, head}, rule.Ignore) {
		change := rule.Judge(metric.Samples[0], metric.Samples[1])
		if change.Metric = metric; metric.Unit == results.Time {
			r.Times = append(r.Times, change)
		} else if change.Verdict == Rose || change.Verdict == Fell {
			r.Others = append(r.Others, change)
		}
	}
	if err := r.checkConfigurations(); err != nil {
		return nil, err
	}
	if r.Count(OnlyBase)+r.Count(OnlyHead) == len(r.Times) {
		return nil, usage.Errorf("%s and %s have no benchmark in common%s", base.Label, head.Label, r.coresRemark())
	}
	return r, nil
}

// checkConfigurations refuses a benchmark that both sides have, but never in the same configuration.
func (r *Report) checkConfigurations() error {
	inBase, inHead, paired := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, c := range r.Times {
		inBase[c.Name] = inBase[c.Name] || c.BaseN > 0
		inHead[c.Name] = inHead[c.Name] || c.HeadN > 0
		paired[c.Name] = paired[c.Name] || c.BaseN > 0 && c.HeadN > 0
	}
	for _, c := range r.Times {
		if inBase[c.Name] && inHead[c.Name] && !paired[c.Name] {
			return usage.Errorf("the two sides have %s in no common configuration%s", c.Name, c.partingRemark())
		}
	}
	return nil
}

func (c Change) partingRemark() string {
	if len(c.Parting) == 0 {
		return ""
	}
	return fmt.Sprintf("; lines that start with \"%s:\" part the samples of %s, and --ignore %s pools them",
		strings.Join(c.Parting, `:" or "`), c.Name, strings.Join(c.Parting, ","))
}

// Go ends a name with the number of cores, unless that is 1.
var cores = regexp.MustCompile(`-\d+$`)

func (r *Report) coresRemark() string {
	inBase := map[string]string{}
	for _, name := range r.base.Names {
		inBase[cores.ReplaceAllString(name, "")] = name
	}
	for _, name := range r.head.Names {
		if twin := inBase[cores.ReplaceAllString(name, "")]; twin != "" && twin != name {
			return fmt.Sprintf(": the names differ only in the number of cores, as %s and %s do; run both with the same -cpu", twin, name)
		}
	}
	return ""
}

// Doubt says why a comparison in which nothing is slower cannot pass, if it cannot.
func (r *Report) Doubt() error {
	for _, side := range []struct {
		set, other *results.Set
		lacking    Verdict
	}{{r.head, r.base, OnlyBase}, {r.base, r.head, OnlyHead}} {
		if n := r.Count(side.lacking); n > 0 && side.set.Ending == results.Open && side.other.Ending == results.Passed {
			return usage.Errorf("%s lacks %d of the benchmarks, and the PASS that ends %s: its run seems to have been cut short",
				side.set.Label, n, side.other.Label)
		}
	}
	if i := slices.IndexFunc(r.Times, func(c Change) bool { return c.Verdict == TooFew }); i >= 0 {
		return usage.Errorf("some benchmarks have too few samples for p to reach %g: take more, or raise --alpha%s",
			r.rule.Alpha, r.Times[i].partingRemark())
	}
	if n := r.Undecided(); n > 0 {
		return usage.Errorf("noise could hide a slowdown in %d of the benchmarks: take more samples, or use a quieter machine", n)
	}
	return nil
}

// Unlike returns the keys in which the two sides of some benchmark differ, though it was compared.
func (r *Report) Unlike() (keys []string) {
	for _, c := range r.Times {
		keys = append(keys, c.Unlike...)
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// SameCode reports whether both sets are known to come from one program with the same files.
func (r *Report) SameCode() bool { return r.base.Code != "" && r.base.Code == r.head.Code }

// Undecided returns how many benchmarks may hide a slowdown in their noise. The same code has none to hide.
func (r *Report) Undecided() int {
	if r.SameCode() {
		return 0
	}
	return r.Count(Noisy)
}

// Count returns how many benchmarks' times got a verdict.
func (r *Report) Count(v Verdict) int {
	n := 0
	for _, change := range r.Times {
		if change.Verdict == v {
			n++
		}
	}
	return n
}
