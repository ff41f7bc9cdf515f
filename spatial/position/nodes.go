package position

import (
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/nodes"
)

// readNodes reads a graph or a map, which parse turns into a table.
func (rd *reading) readNodes(in *text.Input, format string, parse func([]byte) (*nodes.List, error)) error {
	data, err := in.All(format, text.MaxInMemory)
	if err != nil {
		return err
	}
	list, err := parse(data)
	if err != nil {
		return err
	}
	rd.kind = list.Kind
	plan, err := list.Plan(rd.request)
	if err != nil {
		return err
	}
	rd.ignoreMoves(tally{list.Moves, list.FirstMove}, "move", "")
	rows := rd.newRows(plan)
	plan.Trace.Steps, rows.emptySteps = plan.Trace.Steps || list.Steps != nil, list.Steps
	return rows.read(nil, list.Rows(plan))
}
