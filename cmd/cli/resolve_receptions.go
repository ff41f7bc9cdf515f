package cli

import (
	"bufio"
	"fmt"
	"strconv"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial/position"
)

// receptionPrinter prints receptions, their number or the levels, as CSV or JSON. Its writer keeps the first
// error, so the last write of a round tells of all.
type receptionPrinter struct {
	out                 *bufio.Writer
	resolver            *kernel.Resolver
	ids                 position.IDs
	count, levels, json bool
	stream              bool // each round is a line of JSON, flushed at once
	printed             int  // rounds in the list so far
}

func (r *resolveFlags) newReceptionPrinter(out *bufio.Writer, resolver *kernel.Resolver, ids position.IDs) *receptionPrinter {
	switch {
	case r.stream:
	case r.json:
		out.WriteString(`{"rounds":[`)
	case r.count:
		out.WriteString("round,heard\n")
	case r.levels:
		out.WriteString("round,station,level\n")
	default:
		out.WriteString("round,receiver,sender\n")
	}
	return &receptionPrinter{out: out, resolver: resolver, ids: ids, count: r.count, levels: r.levels, json: r.json || r.stream, stream: r.stream}
}

func (p *receptionPrinter) print(round kernel.Round) error {
	if err := p.printRound(round); err != nil || !p.stream {
		p.printed++
		return err
	}
	p.out.WriteByte('\n')
	return p.out.Flush()
}

func (p *receptionPrinter) printRound(round kernel.Round) error {
	if p.json {
		key := "heard"
		if p.levels {
			key = "levels"
		}
		fmt.Fprintf(p.out, `%s{"round":%d,%q:`, separate(nil, p.printed), round.Number, key)
	}
	if p.levels {
		return p.printLevels(round)
	}
	if p.count {
		return p.printCount(round)
	}
	heard, err := p.resolver.ResolveRound(round)
	if err != nil {
		return err
	}
	if p.json {
		_, err = p.out.Write(append(appendHeard(p.out.AvailableBuffer(), p.ids, heard), '}'))
		return err
	}
	for _, r := range heard {
		row := append(strconv.AppendInt(p.out.AvailableBuffer(), round.Number, 10), ',')
		row = p.ids.AppendCSV(append(p.ids.AppendCSV(row, r.Receiver), ','), r.Sender)
		_, err = p.out.Write(append(row, '\n'))
	}
	return err
}

func (p *receptionPrinter) printCount(round kernel.Round) error {
	heard, err := p.resolver.CountRound(round)
	switch {
	case err != nil:
	case p.json:
		_, err = fmt.Fprintf(p.out, "%d}", heard)
	default:
		_, err = fmt.Fprintf(p.out, "%d,%d\n", round.Number, heard)
	}
	return err
}

func (p *receptionPrinter) end() (err error) {
	if p.json && !p.stream {
		_, err = p.out.WriteString("]}\n")
	}
	return err
}

// appendHeard appends a JSON list of [receiver, sender] pairs.
func appendHeard(line []byte, ids position.IDs, heard []kernel.Reception) []byte {
	line = append(line, '[')
	for i, r := range heard {
		line = ids.AppendJSON(append(separate(line, i), '['), r.Receiver)
		line = append(ids.AppendJSON(append(line, ','), r.Sender), ']')
	}
	return append(line, ']')
}
