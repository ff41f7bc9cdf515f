package results

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Metric is the samples of one unit of one benchmark in one configuration.
type Metric struct {
	Name    string
	Config  string // such as "mode=fast"; empty if the benchmark has only one
	Unit    string
	Samples [][]float64 // for each set

	Parting []string // the keys that tell the benchmark's configurations apart
	Unlike  []string // keys that have one value in each set, but not the same
}

// Title names the benchmark and its configuration.
func (m Metric) Title() string {
	if m.Config == "" {
		return m.Name
	}
	return fmt.Sprintf("%s [%s]", m.Name, m.Config)
}

// Align brings together the samples that can be compared, in order of appearance. Samples of a benchmark
// under different "key: value" lines of one set stay apart, unless the key is to be ignored.
func Align(sets []*Set, ignored []string) (all []*Metric) {
	done := map[string]bool{}
	for _, set := range sets {
		for _, name := range set.Names {
			if !done[name] {
				all, done[name] = append(all, metricsOf(name, sets, ignored)...), true
			}
		}
	}
	return all
}

func metricsOf(name string, sets []*Set, ignored []string) (metrics []*Metric) {
	parting, unlike := sortKeys(name, sets, ignored)
	known := map[[2]string]*Metric{}
	for i, set := range sets {
		for _, r := range set.results[name] {
			var pairs []string
			for _, key := range parting {
				pairs = append(pairs, key+"="+cmp.Or(r.config[key], "(unset)"))
			}
			config := strings.Join(pairs, ", ")
			for _, v := range r.values {
				m := known[[2]string{config, v.Unit}]
				if m == nil {
					m = &Metric{name, config, v.Unit, make([][]float64, len(sets)), parting, unlike}
					metrics, known[[2]string{config, v.Unit}] = append(metrics, m), m
				}
				m.Samples[i] = append(m.Samples[i], v.Value)
			}
		}
	}
	return metrics
}

// sortKeys finds a benchmark's Parting and Unlike keys. A key with a new value at every sample, as a date
// has, is neither.
func sortKeys(name string, sets []*Set, ignored []string) (parting, unlike []string) {
	keys := map[string]string{}
	for _, set := range sets {
		for _, r := range set.results[name] {
			maps.Copy(keys, r.config)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		seen, varies, recurs := map[string]bool{}, false, false
		for _, set := range sets {
			for _, r := range set.results[name] {
				value := r.config[key]
				varies = varies || value != set.results[name][0].config[key]
				recurs = recurs || value != "" && seen[value]
				seen[value] = true
			}
		}
		switch {
		case !recurs, slices.Contains(ignored, key):
		case varies:
			parting = append(parting, key)
		case len(seen) > 1:
			unlike = append(unlike, key)
		}
	}
	return parting, unlike
}
