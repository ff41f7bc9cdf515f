package kernel_test

import (
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

func ExampleResolver_SINR() {
	resolver, err := kernel.NewResolver(spatial.Points{X: []float64{0, 0.5, 1.5, 2.5}}, kernel.DefaultModel(), kernel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer resolver.Close()

	round, links := kernel.Round{Senders: []int{0, 2}}, []kernel.Link{{Sender: 0, Receiver: 1}, {Sender: 2, Receiver: 3}}
	sinr, _ := resolver.SINR(round, links, kernel.DefaultTolerance)
	decodes, _ := resolver.Decodes(round, links, []float64{2})
	walled, _ := resolver.SINR(round, links, kernel.DefaultTolerance, kernel.Factor{Sender: 2, Receiver: 1, Times: 0.25})
	fmt.Printf("%.2f %v %.2f\n", sinr, decodes, walled)
	// Output: [4.00 0.94] [true false] [6.40 0.94]
}

func resolverOn(t *testing.T, noNoise, reference bool, x ...float64) *kernel.Resolver {
	model := kernel.DefaultModel()
	model.NoNoise = noNoise
	r, err := kernel.NewResolver(spatial.Points{X: x}, model, kernel.Options{Reference: reference})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.Close)
	return r
}

// In each case the link goes from station 0 to 1, and all stations send.
func TestLinksAtTheEndsOfTheFormula(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		x, powers               []float64
		noNoise                 bool
		sinr, success, received float64
	}{
		"alone without noise":     {[]float64{0, 2}, nil, true, inf, 1, 0.125},
		"a tie without noise":     {[]float64{0, 3, 6}, nil, true, 1, 0.5, 2. / 27},
		"a silent sender":         {[]float64{0, 1}, []float64{0, 1}, true, 0, 0, 0},
		"a silent interferer":     {[]float64{0, 1, 1}, []float64{1, 1, 0}, false, 1, 1 / math.E, 1},
		"the faintest powers":     {[]float64{0, 1, 2}, []float64{15e-324, 1, 5e-324}, true, 3, 0.75, 20e-324},
		"gains beyond float64":    {[]float64{0, 1e-200, 3e-200}, nil, false, 8, 8. / 9, inf},
		"gains below float64":     {[]float64{0, 1e140, 3e140}, nil, true, 8, 8. / 9, 0},
		"a very short link":       {[]float64{0, 1e-5, 1 + 1e-5}, nil, false, 5e14, 1, 1e15},
		"the sender on the spot":  {[]float64{0, 0, 1}, nil, false, inf, 1, inf},
		"another one on the spot": {[]float64{0, 1, 1}, nil, false, 0, 0, inf},
		"both on the spot":        {[]float64{0, 0, 0, 1}, []float64{4, 1, 1, 1}, false, 4, 0.8, inf},
	} {
		for _, reference := range []bool{false, true} {
			r, link := resolverOn(t, c.noNoise, reference, c.x...), []kernel.Link{{Sender: 0, Receiver: 1}}
			round := kernel.Round{Senders: []int{0, 1, 2, 3}[:len(c.x)], Powers: c.powers}
			sinr, _ := r.SINR(round, link, 1e-9)
			decodes, _ := r.Decodes(round, link, []float64{1})
			success, _ := r.Success(round, link, []float64{1}, 1e-9)
			received, _ := r.Received(round, []int{1}, 1e-9)
			got, want := slices.Concat(sinr, success, received), []float64{c.sinr, c.success, c.received}
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return a == b || math.Abs(a/b-1) < 2e-9 }) || decodes[0] != (c.sinr >= 1) {
				t.Errorf("%s, reference %v: got %v and %v, want %v", name, reference, got, decodes, want)
			}
		}
	}
}

func TestBadQueriesAreRefused(t *testing.T) {
	type query struct {
		round      kernel.Round
		links      []kernel.Link
		thresholds []float64
		tolerance  float64
		factors    []kernel.Factor
	}
	r := resolverOn(t, false, false, 0, 1, 2)
	for want, spoil := range map[string]func(*query){
		"sender 2 is listed twice":             func(q *query) { q.round.Senders = []int{2, 2} },
		"1 powers for 3":                       func(q *query) { q.round.Powers = []float64{1} },
		"sender 0 has the power NaN":           func(q *query) { q.round.Powers = []float64{math.NaN(), 1, 1} },
		"sender 2 has the power -1":            func(q *query) { q.round.Powers = []float64{1, 1, -1} },
		"link 0 has station -1":                func(q *query) { q.links[0].Sender = -1 },
		"link 0 has station 3":                 func(q *query) { q.links[0].Receiver = 3 },
		"link 0 goes from station 0 to itself": func(q *query) { q.links[0].Receiver = 0 },
		"0 thresholds for 1":                   func(q *query) { q.thresholds = nil },
		"above 0, not +Inf":                    func(q *query) { q.thresholds[0] = math.Inf(1) },
		"to 0.1, not NaN":                      func(q *query) { q.tolerance = math.NaN() },
		"factor 0 has station 7":               func(q *query) { q.factors[0].Sender = 7 },
		"factor 0 is NaN":                      func(q *query) { q.factors[0].Times = math.NaN() },
		"from station 2 to 1 has two factors":  func(q *query) { q.factors = slices.Repeat(q.factors, 2) },
		"":                                     func(*query) {},
	} {
		q := query{kernel.Round{Senders: []int{2}}, []kernel.Link{{Sender: 0, Receiver: 1}}, []float64{1}, 1e-4, []kernel.Factor{{Sender: 2, Receiver: 1}}}
		spoil(&q)
		if _, err := r.Success(q.round, q.links, q.thresholds, q.tolerance, q.factors...); (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := r.Received(kernel.Round{}, []int{3}, 1e-4); err == nil {
		t.Error("an unknown station receives")
	}
}

func TestRoundsWithSilenceAndNoNoise(t *testing.T) {
	model, points := kernel.DefaultModel(), spatial.Points{X: []float64{0, 50, 100, 130}}
	model.NoNoise = true
	r := resolverOn(t, true, false, points.X...)
	// Station 1 is silent, and so listens. It has a tie.
	round, want := kernel.Round{Senders: []int{0, 1, 2}, Powers: []float64{1e-40, 0, 1e-40, 1}}, []kernel.Reception{{Receiver: 3, Sender: 2}}
	fast, _ := r.ResolveRound(round)
	plain, _ := kernel.ReferenceRound(points, model, round)
	if !slices.Equal(fast, want) || !slices.Equal(plain, want) {
		t.Errorf("got %v and %v, want %v", fast, plain, want)
	}
	if e, _ := kernel.ExplainRound(points, model, round, 1); e.Sends || e.Hears || e.SINR != 0 {
		t.Errorf("the silent station has %+v", e)
	}
	if _, err := r.Levels(round); err == nil {
		t.Error("there are levels without noise")
	}
	if levels, _ := resolverOn(t, false, false, points.X...).Levels(round); !slices.Equal(levels, []int16{kernel.NoLevel, 0, kernel.NoLevel, 0}) {
		t.Errorf("the levels are %v", levels)
	}
}
