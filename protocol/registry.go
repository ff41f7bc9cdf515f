package protocol

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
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
		{name: "sbroadcast", play: sbroadcast, colors: true},
		{name: "nosbroadcast", play: nosbroadcast, colors: true},
		{name: "nosbroadcast-retire", play: nosbroadcastRetire, colors: true},
		{name: "wakeup", play: wakeup, colors: true, needsWaking: true},
		{name: "wakeup-colored", play: wakeupColored, colors: true, needsWaking: true},
		{name: "alert", play: alert, colors: true},
		{name: "consensus", play: consensus, colors: true, needsWaking: true},
		{name: "leader", play: leader, colors: true},
		{name: "coloring", play: coloring, colors: true},
		{name: "aloha", play: aloha},
		{name: "decay", play: decay},
		{name: "backoff", play: backoff},
		{name: "grid", play: grid},
	}
}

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
