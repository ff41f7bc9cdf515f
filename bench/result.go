package bench

import (
	"encoding/json"

	"github.com/sinrsim/sinrsim/protocol"
)

// ID is a station's id as its file has it. In JSON, a whole number is a number.
type ID struct {
	Station int // its place among the stations, from 0
	text    string
	json    json.RawMessage
}

func (s *Site) id(station int) ID {
	return ID{station, s.File.IDs.Text(station), s.File.IDs.AppendJSON(nil, station)}
}

func (id ID) String() string { return id.text }

// MarshalJSON writes the id as a number or a string.
func (id ID) MarshalJSON() ([]byte, error) {
	if id.json == nil {
		return []byte("null"), nil
	}
	return id.json, nil
}

// Description says what network was simulated. It marshals to the fields that 'sinrsim run' and
// 'sinrsim inspect' share.
type Description struct {
	Input           string  `json:"input"` // the layout, or how the file was read
	N               int     `json:"n"`
	Dim             int     `json:"dim"`
	GrowthDimension float64 `json:"growth_dimension"`
	Metric          string  `json:"metric"`
	Range           float64 `json:"range"`
	Alpha           float64 `json:"alpha"`
	Beta            float64 `json:"beta"`
	Epsilon         float64 `json:"epsilon"`
	SourceID        ID      `json:"source"`
	protocol.Measures
	Radio
	// Mobility is the kind of movement, if any was asked for. The Measures are then of round 1.
	Mobility string `json:"mobility,omitempty"`
	Jammers  int    `json:"jammer_count,omitempty"`

	Site *Site `json:"-"`
}

func (s *Site) movement() string {
	if kind := s.spec.mobility(); kind != "none" {
		return kind
	}
	return ""
}

// Inspection marshals to the output of 'sinrsim inspect --json'.
type Inspection struct {
	Description
	ConnectingRange float64 `json:"connecting_range"`
	Version         string  `json:"version"`
}

// Result marshals to the output of 'sinrsim run --json'.
type Result struct {
	Protocol   string `json:"protocol"`
	Seed       uint64 `json:"seed"`
	LayoutSeed uint64 `json:"layout_seed"`
	Description
	protocol.Outcome
	// CulpritIDs are the first ten of the stations that Failure speaks of.
	CulpritIDs []ID   `json:"culprits,omitempty"`
	LeaderID   *ID    `json:"leader,omitempty"`
	Audit      *Audit `json:"audit,omitempty"`

	Seconds float64 `json:"seconds"`
	Path    string  `json:"path"` // "fast", "slow" or "reference"
	SIMD    string  `json:"simd"`
	Version string  `json:"version"`
}

// Audit is the coloring's audit, with the ids of the stations at which its extremes occur.
type Audit struct {
	protocol.Audit
	Lemma1At ID `json:"lemma1_station"`
	Lemma2At ID `json:"lemma2_station"`
}

const culpritsShown = 10

// nameStations gives the outcome's stations their ids.
func (r *Result) nameStations() {
	for _, station := range r.Culprits[:min(len(r.Culprits), culpritsShown)] {
		r.CulpritIDs = append(r.CulpritIDs, r.Site.id(station))
	}
	if r.Leader != nil {
		r.LeaderID = new(r.Site.id(*r.Leader))
	}
	if a := r.Outcome.Audit; a != nil {
		r.Audit = &Audit{*a, r.Site.id(a.Lemma1Station), r.Site.id(a.Lemma2Station)}
	}
}
