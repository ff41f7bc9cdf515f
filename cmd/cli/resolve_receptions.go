package cli

import (
	"bufio"
	"fmt"
	"strconv"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial/position"
)

// receptionPrinter prints receptions or their number, as CSV or JSON. Its writer keeps the first
// error, so the last write of a round tells of all.
type receptionPrinter struct {
	out         *bufio.Writer
	resolver    *kernel.Resolver
	ids         position.IDs
	count, json bool
	stream      bool // each round is a line of JSON, flushed at once
	printed     int  // rounds in the list so far
}

func (r *resolveFlags) newReceptionPrinter(out *bufio.Writer, resolver *kernel.Resolver, ids position.IDs) *receptionPrinter {
	switch {
	case r.stream:
	case r.json:
		out.WriteString(`{"rounds":[`)
	case r.count:
		out.WriteString("round,heard\n")
	default:
		out.WriteString("round,receiver,sender\n")
	}
	return &receptionPrinter{out: out, resolver: resolver, ids: ids, count: r.count, json: r.json || r.stream, stream: r.stream}
}

func (p *receptionPrinter) print(round int64, senders []int) error {
	if err := p.printRound(round, senders); err != nil || !p.stream {
		p.printed++
		return err
	}
	p.out.WriteByte('\n')
	return p.out.Flush()
}

func (p *receptionPrinter) printRound(round int64, senders []int) error {
	if p.json {
		fmt.Fprintf(p.out, `%s{"round":%d,"heard":`, separate(nil, p.printed), round)
	}
	if p.count {
		return p.printCount(round, senders)
	}
	heard, err := p.resolver.Resolve(senders)
	if err != nil {
		return err
	}
	if p.json {
		_, err = p.out.Write(append(appendHeard(p.out.AvailableBuffer(), p.ids, heard), '}'))
		return err
	}
	for _, r := range heard {
		row := append(strconv.AppendInt(p.out.AvailableBuffer(), round, 10), ',')
		row = p.ids.AppendCSV(append(p.ids.AppendCSV(row, r.Receiver), ','), r.Sender)
		_, err = p.out.Write(append(row, '\n'))
	}
	return err
}

func (p *receptionPrinter) printCount(round int64, senders []int) error {
	heard, err := p.resolver.Count(senders)
	switch {
	case err != nil:
	case p.json:
		_, err = fmt.Fprintf(p.out, "%d}", heard)
	default:
		_, err = fmt.Fprintf(p.out, "%d,%d\n", round, heard)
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
