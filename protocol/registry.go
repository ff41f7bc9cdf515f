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

// definition is a protocol: what the stations do, followed by the simulator's judgment of it.
type definition struct {
	name        string
	play        func(*run)
	colors      bool // it follows the paper's schedule, which ends by itself
	needsWaking bool
	parameters  []Parameter
}

var (
	registryLock sync.RWMutex
	registry     []*definition
)

func init() {
	registry = []*definition{
		{name: "sbroadcast", play: direct(paper.SBroadcast), colors: true},
		{name: "nosbroadcast", play: direct(paper.NoSBroadcast), colors: true},
		{name: "nosbroadcast-retire", play: direct(paper.NoSBroadcastRetire), colors: true},
		{name: "wakeup", play: direct(paper.Wakeup), colors: true, needsWaking: true},
		{name: "wakeup-colored", play: direct(paper.WakeupColored), colors: true, needsWaking: true},
		{name: "alert", play: direct(paper.Alert), colors: true},
		{name: "consensus", play: direct(paper.Consensus), colors: true, needsWaking: true},
		{name: "leader", play: direct(paper.Leader), colors: true},
		{name: "coloring", play: direct(paper.Coloring), colors: true},
		{name: "aloha", play: direct(baseline.Aloha)},
		{name: "decay", play: direct(baseline.Decay)},
		{name: "backoff", play: direct(baseline.Backoff)},
		{name: "grid", play: direct(baseline.Grid)},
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

var validName = regexp.MustCompile(`^[a-z][a-z0-9-]*$`)

// Register adds a protocol under a new name of lower-case letters, digits and '-'. It panics if a
// name is taken or malformed, so call it when the program starts.
func Register[State, Message any](name string, handlers Handlers[State, Message]) {
	registryLock.Lock()
	defer registryLock.Unlock()
	if find(name) != nil || !validName.MatchString(name) {
		panic(fmt.Sprintf("protocol.Register: the name %q is taken or malformed", name))
	}
	for _, p := range handlers.Parameters {
		if !strings.HasPrefix(p.Name, name+"-") || !validName.MatchString(p.Name) || !isFinite(p.Default) {
			panic(fmt.Sprintf("protocol.Register: the parameter %q needs a lower-case name that starts with %q, and a finite default", p.Name, name+"-"))
		}
	}
	registry = append(registry, &definition{name: name, play: handlers.play, parameters: slices.Clone(handlers.Parameters)})
}
