package cli

import (
	"fmt"
	"strconv"

	"github.com/sinrsim/sinrsim/kernel"
)

// printLevels prints the level of each station that does not send.
func (p *receptionPrinter) printLevels(round kernel.Round) error {
	levels, err := p.resolver.Levels(round)
	if err != nil {
		return err
	}
	if p.json {
		p.out.WriteByte('[')
	}
	start, listed := fmt.Appendf(nil, "%d,", round.Number), 0
	for station, level := range levels {
		if level == kernel.NoLevel {
			continue
		}
		row, end := p.out.AvailableBuffer(), byte('\n')
		if p.json {
			row, end = p.ids.AppendJSON(append(separate(row, listed), '['), station), ']'
		} else {
			row = p.ids.AppendCSV(append(row, start...), station)
		}
		_, err = p.out.Write(append(strconv.AppendInt(append(row, ','), int64(level), 10), end))
		listed++
	}
	if p.json {
		_, err = p.out.WriteString("]}")
	}
	return err
}
