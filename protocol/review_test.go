package protocol

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

type review = Review[token]

func TestNeighborsAreThoseOfThePlainGraph(t *testing.T) {
	points := generate(t, "clusters", 400, 1, 1)
	for _, metric := range []spatial.Metric{spatial.Euclidean{}, spatial.Manhattan{}, spatial.Torus{Period: spatial.Point{3, 3}}} {
		model, edges := kernel.DefaultModel(), 0
		model.Metric = metric
		network, err := NewNetwork(points, model, oneWorker)
		if err != nil {
			t.Fatal(err)
		}
		defer network.Close()
		play(t, network, register(Handlers[token, token]{Judge: func(r *review) {
			for v := range r.N() {
				for radius, got := range map[float64][]int{0.7: r.Neighbors(v), 0.05: r.Within(v, 0.05), 2: r.Within(v, 2)} {
					var want []int
					for u := range r.N() {
						if u != v && metric.Distance(points.At(u), points.At(v)) <= radius {
							want = append(want, u)
						}
					}
					if edges += len(want); !slices.Equal(got, want) || len(got) > 0 && r.Distance(v, got[0]) > radius {
						t.Fatalf("%s: within %g of %d are %v, want %v", metric.Name(), radius, v, got, want)
					}
				}
			}
		}}))
		if edges == 0 {
			t.Error("the judge saw no edge")
		}
	}
}

// split has the source's component 0, 1 and a stray.
var split = spatial.Points{X: []float64{0, 0.5, 9}}

func TestTheJudgeAloneDecides(t *testing.T) {
	finish, babble := (*flooder).Finish, func(s *flooder) { s.Send(0.5, token{}) }
	approve := func(r *review) { r.Succeed("fine") }
	notZero := func(r *review) {
		approve(r)
		r.Blame("are not 0", func(v int) bool { return v != 0 })
		r.Blame("come second", func(int) bool { return true })
	}
	for _, c := range []struct {
		Handlers[token, token]
		says     string
		culprits []int
	}{
		{Handlers[token, token]{Judge: approve}, "fine", nil},
		{Handlers[token, token]{Start: babble, Judge: approve}, "fine", nil},
		{Handlers[token, token]{Start: finish, Judge: notZero}, "1 of 2 stations are not 0", []int{1}},
		{Handlers[token, token]{Start: finish, Judge: notZero, Sourceless: true}, "2 of 3 stations are not 0", []int{1, 2}},
		{Handlers[token, token]{Start: babble, Judge: notZero}, "the limit of 9 rounds was reached, and 1 of 2 stations are not 0", []int{1}},
		{Handlers[token, token]{Start: finish, Judge: func(r *review) { r.Fail("", 2, 0, 2) }}, "the judge rejected the run", []int{0, 2}},
	} {
		got := play(t, newNetwork(t, split, oneWorker), register(c.Handlers), func(o *Options) { o.MaxRounds = 9 })
		if got.Failure+got.Achieved != c.says || got.Success != (c.culprits == nil) || !slices.Equal(got.Culprits, c.culprits) {
			t.Errorf("got %q, %q and %v, want %q and %v", got.Failure, got.Achieved, got.Culprits, c.says, c.culprits)
		}
		if got.AtLimit != (got.Success && got.Rounds == 9) {
			t.Errorf("after %d rounds with %q, AtLimit is %v", got.Rounds, c.says, got.AtLimit)
		}
	}
}

func TestASourcelessRunWaitsForAllComponents(t *testing.T) {
	for sourceless, want := range map[bool]int64{false: 2, true: 3} {
		name := register(Handlers[token, token]{
			Start: func(s *flooder) { s.SetTimer(1 + int64(s.ID())) }, Timer: (*flooder).Finish, Sourceless: sourceless,
		})
		if got := play(t, newNetwork(t, split, oneWorker), name); !got.Success || got.Rounds != want {
			t.Errorf("sourceless %v: %d rounds; %s", sourceless, got.Rounds, got.Failure)
		}
	}
}

func TestInputsReachOutputsAndDeclaredCountsAreZero(t *testing.T) {
	type state struct{ sum, extra float64 }
	name := register(Handlers[state, token]{
		Start: func(s *Station[state, token]) {
			*s.State = state{s.Input("load") + s.Input("x") + s.Input("z") + 100*float64(s.DegreeBound()), s.Input("extra")}
		},
		Inputs:  []Input{{Name: "load"}, {Name: "x"}, {Name: "z"}, {Name: "extra", Optional: true}},
		Outputs: []Output[state]{{"sum", func(s *state) float64 { return s.sum }}, {"extra", func(s *state) float64 { return s.extra }}},
		Counts:  []string{"unraised"},
	})
	network, nan := newNetwork(t, split, oneWorker), math.NaN()
	for bound, base := range map[int]float64{0: 100, 7: 700} {
		got := play(t, network, name, func(o *Options) { o.Columns, o.DegreeBound = []Column{{"load", []float64{3, 2, 1}}}, bound })
		want := []Column{{"sum", []float64{base + 3, base + 2.5, base + 10}}, {"extra", []float64{nan, nan, nan}}}
		if diff := cmp.Diff(want, got.Stations.Outputs, cmpopts.EquateNaNs()) + cmp.Diff(map[string]float64{"unraised": 0}, got.Counts); diff != "" {
			t.Error(diff)
		}
	}
	for _, columns := range [][]Column{nil, {{"load", []float64{1, 2}}}, {{"load", []float64{1, nan, 3}}}} {
		o := DefaultOptions()
		o.Protocol, o.Columns = name, columns
		if _, err := network.Run(t.Context(), o); err == nil {
			t.Errorf("the columns %v were accepted", columns)
		}
	}
}
