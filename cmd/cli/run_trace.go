package cli

import (
	"fmt"
	"io"
	"reflect"
	"strconv"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/view/replay"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial/position"
)

// tracer writes a JSON line for each round.
type tracer struct {
	out      io.Writer
	ids      position.IDs
	messages bool
	line     []byte
	events   []byte // the stops and starts since the last line
}

func (t *tracer) note(e protocol.Event) {
	event := "stop"
	if e.Start {
		event = "start"
	}
	t.events = t.ids.AppendJSON(append(separate(t.events, len(t.events)), `{"id":`...), e.Station)
	t.events = fmt.Appendf(t.events, `,"round":%d,"event":%q}`, e.Round, event)
}

// appendNumbers appends a field with a list, unless that is empty.
func appendNumbers(line []byte, field string, numbers []int) []byte {
	if len(numbers) == 0 {
		return line
	}
	line = fmt.Appendf(line, `,%q:[`, field)
	for i, number := range numbers {
		line = strconv.AppendInt(separate(line, i), int64(number), 10)
	}
	return append(line, ']')
}

func (t *tracer) write(round protocol.TracedRound) error {
	line := fmt.Appendf(t.line[:0], `{"round":%d,"stage":%q,"sent":[`, round.Round, round.Stage)
	for i, station := range round.Sent {
		line = t.ids.AppendJSON(separate(line, i), station)
	}
	line = appendHeard(append(line, `],"heard":`...), t.ids, round.Heard)
	if len(round.Powers) > 0 {
		line = append(line, `,"powers":[`...)
		for i, power := range round.Powers {
			line = strconv.AppendFloat(separate(line, i), power, 'g', -1, 64)
		}
		line = append(line, ']')
	}
	line = appendNumbers(appendNumbers(line, "channels", round.Channels), "jamming", round.Jamming)
	if len(t.events) > 0 {
		line, t.events = fmt.Appendf(line, `,"events":[%s]`, t.events), t.events[:0]
	}
	if t.messages {
		line = appendValue(append(line, `,"messages":`...), reflect.ValueOf(round.Messages), nil)
	}
	t.line = append(line, "}\n"...)
	_, err := t.out.Write(t.line)
	return err
}

// end writes the stops and starts that no line has yet. Events precede their line's round, so it has the one after the last.
func (t *tracer) end(rounds int64) error {
	if len(t.events) == 0 {
		return nil
	}
	return t.write(protocol.TracedRound{Round: rounds + 1, Stage: "end"})
}

// maxReplayed is the largest network whose rounds a replay has without --trace, as following every
// reception rules out the engine's shortcuts.
const maxReplayed = 5000

// follow sets the hooks that pass each round to a trace and a replay's traffic. Either may be nil.
func follow(hooks *bench.Hooks, t *tracer, traffic *replay.Traffic, foldsColoring bool) {
	loaded := hooks.Loaded
	if t != nil {
		hooks.Event = t.note
		hooks.Trace, hooks.Loaded = t.write, func(site *bench.Site) {
			loaded(site)
			t.ids = site.File.IDs
		}
	}
	if traffic == nil {
		return
	}
	if t == nil {
		hooks.TraceUpTo, hooks.Loaded = maxReplayed, func(site *bench.Site) {
			if loaded(site); site.Points.Len() > maxReplayed {
				traffic.Untraced(maxReplayed)
			}
		}
	}
	spreading := !foldsColoring
	hooks.Trace = func(round protocol.TracedRound) error {
		if spreading = spreading || round.Stage == "spread"; spreading {
			traffic.Add(replay.Round{Number: round.Round, Sent: round.Sent, Heard: round.Heard, Channels: round.Channels, Jamming: round.Jamming})
		} else {
			traffic.Skip(round.Round)
		}
		switch {
		case t != nil:
			return t.write(round)
		case traffic.Full():
			return protocol.ErrStopTracing
		}
		return nil
	}
}
