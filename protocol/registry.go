package protocol

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/sinrsim/sinrsim/protocol/internal/baseline"
	"github.com/sinrsim/sinrsim/protocol/internal/paper"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Description is what a caller may need to know of a protocol before it runs.
type Description struct {
	// Registered says that the protocol came from Register, even if a built-in has the same name.
	Registered bool
	Judged     bool // it has a Judge
	Sourceless bool // as in Handlers
	// Bound is the law that the rounds stay within, as in Handlers: the paper's theorem, or "" if there is none.
	Bound string
}

// Describe describes a protocol. An unknown name gives the zero value.
func Describe(protocol string) Description {
	if d := lookup(protocol); d != nil {
		return d.Description
	}
	return Description{}
}

// definition is a protocol: what the stations do, followed by the simulator's judgment of it.
type definition struct {
	name        string
	play        func(*run)
	colors      bool // it follows the paper's schedule, which ends by itself
	endsItself  bool // its task is done no sooner than its schedule
	needsWaking bool
	rekindles   bool // each station that starts afresh may spread again, so chance can keep it going
	observed    bool
	parameters  []Parameter
	inputs      []Input
	outputs     []string
	Description
}

var (
	registryLock sync.RWMutex
	registry     []*definition
)

// The paper's theorems.
var (
	spontaneous = Description{Bound: "diameter*log(n) + log(n)^2"}
	phased      = Description{Bound: "diameter*log(n)^2"}
	perBit      = Description{Bound: phased.Bound + " + diameter*log(n)*input_bits + log(n)^2*input_bits"} // the first term is the wake-up
	election    = Description{Bound: phased.Bound + " + log(n)^3"}
	ladder      = Description{Bound: "log(n)^2"}
)

func init() {
	registry = []*definition{
		{name: "sbroadcast", play: direct(paper.SBroadcast), colors: true, rekindles: true, Description: spontaneous},
		{name: "nosbroadcast", play: direct(paper.NoSBroadcast), colors: true, Description: phased},
		{name: "nosbroadcast-retire", play: direct(paper.NoSBroadcastRetire), colors: true, Description: phased},
		{name: "wakeup", play: direct(paper.Wakeup), colors: true, needsWaking: true, Description: phased},
		{name: "wakeup-colored", play: direct(paper.WakeupColored), colors: true, needsWaking: true, Description: spontaneous},
		{name: "alert", play: direct(paper.Alert), colors: true, endsItself: true, Description: spontaneous},
		{name: "consensus", play: direct(paper.Consensus), colors: true, endsItself: true, needsWaking: true, Description: perBit},
		{name: "leader", play: direct(paper.Leader), colors: true, endsItself: true, Description: election},
		{name: "coloring", play: direct(paper.Coloring), colors: true, endsItself: true, Description: ladder},
		{name: "sbroadcast-uncolored", play: direct(paper.SBroadcastUncolored), colors: true, rekindles: true},
		{name: "aloha", play: direct(baseline.Aloha)},
		{name: "decay", play: direct(baseline.Decay)},
		{name: "backoff", play: direct(baseline.Backoff)},
		{name: "grid", play: direct(baseline.Grid)},
		{name: "knockout", play: direct(baseline.Knockout)},
	}
}

// direct adapts a protocol that needs only the runner.
func direct(play func(*runner.Run)) func(*run) { return func(r *run) { play(r.Run) } }

// Names returns the protocols: the paper's, then the baselines, then those registered.
func Names() (names []string) {
	registryLock.RLock()
	defer registryLock.RUnlock()
	for _, d := range registry {
		names = append(names, d.name)
	}
	return names
}

func lookup(name string) *definition {
	registryLock.RLock()
	defer registryLock.RUnlock()
	return find(name)
}

func find(name string) *definition {
	if i := slices.IndexFunc(registry, func(d *definition) bool { return d.name == name }); i >= 0 {
		return registry[i]
	}
	return nil
}

var (
	validName   = regexp.MustCompile(`^[a-z][a-z0-9-]*$`)
	validColumn = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)
	// ownColumns are in every station table. A column that comes later must yield to an output.
	ownColumns = []string{"id", "x", "y", "z", "color", "informed_round"}
)

// Register adds a protocol under a name of lower-case letters, digits and '-'. It replaces a built-in
// protocol of that name. It panics if a name or a parameter is malformed, or the name was registered before,
// so call it when the program starts.
func Register[State, Message any](name string, handlers Handlers[State, Message]) {
	registryLock.Lock()
	defer registryLock.Unlock()
	if old := find(name); old != nil && old.Registered || !validName.MatchString(name) {
		panic(fmt.Sprintf("protocol.Register: the name %q is taken or malformed", name))
	}
	for _, p := range handlers.Parameters {
		if !strings.HasPrefix(p.Name, name+"-") || !validName.MatchString(p.Name) || !isFinite(p.Default) {
			panic(fmt.Sprintf("protocol.Register: the parameter %q needs a lower-case name that starts with %q, and a finite default", p.Name, name+"-"))
		}
		if err := p.validate(p.Default); err != nil {
			panic(fmt.Sprintf("protocol.Register: the range %q with the default %g: %v", p.Range, p.Default, err))
		}
	}
	for _, input := range handlers.Inputs {
		if !validColumn.MatchString(input.Name) {
			panic(fmt.Sprintf("protocol.Register: the input %q needs a name of lower-case letters, digits and '_'", input.Name))
		}
	}
	var outputs []string
	for _, o := range handlers.Outputs {
		if !validColumn.MatchString(o.Name) || slices.Contains(ownColumns, o.Name) || slices.Contains(outputs, o.Name) || o.Value == nil {
			panic(fmt.Sprintf("protocol.Register: the output %q needs a Value, and a name of its own in lower-case letters, digits and '_' that is none of %s", o.Name, strings.Join(ownColumns, ", ")))
		}
		outputs = append(outputs, o.Name)
	}
	registry = append(slices.DeleteFunc(registry, func(d *definition) bool { return d.name == name }), &definition{
		name: name, play: handlers.play, parameters: slices.Clone(handlers.Parameters),
		inputs: slices.Clone(handlers.Inputs), outputs: outputs, observed: handlers.Observe != nil,
		Description: Description{Registered: true, Judged: handlers.Judge != nil, Sourceless: handlers.Sourceless, Bound: handlers.Bound},
	})
}
