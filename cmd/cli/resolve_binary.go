package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/internal/base/machine"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// serveFrames is resolve --stream --binary. docs/commands.md has the frames.
func (r *resolveFlags) serveFrames(cmd *cobra.Command) error {
	f := frames{in: bufio.NewReaderSize(cmd.InOrStdin(), 1<<16), out: bufio.NewWriterSize(cmd.OutOrStdout(), 1<<16)}
	shell.EndWithReader()
	if r.spec.File == "-" {
		points, err := f.readPoints(spatial.Points{})
		if err != nil {
			return err
		}
		r.spec.File, r.spec.Points = "the points", &points
	}
	site, err := r.load(cmd)
	if err != nil {
		return err
	}
	if err := site.open(r.spec.Options); err != nil {
		return err
	}
	defer site.resolver.Close()
	r.warn(cmd, site)

	for err = f.write(site.Points.Len(), nil); err == nil; {
		var q question
		if q, err = f.readQuestion(site); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		err = cmp.Or(f.answerTo(q, site), cmd.Context().Err())
	}
	return err
}

var wire = binary.LittleEndian

const (
	leastPerStation = 128 // bytes of memory, below what Load reckons with
	// A round with more senders than stations is wrong. Up to this many it is still read, so that it
	// can be refused and the next may follow.
	fewSenders = 1 << 20
)

type frames struct {
	in       io.Reader
	out      *bufio.Writer
	received bytes.Buffer
	senders  []int
	powers   []float64 // by station
	channels []int32
	points   spatial.Points // of a move
	links    linkQuestion
	answer   []byte
}

// read returns the next bytes, valid until the next call. Its memory grows with what arrives, not with
// what a frame announces.
func (f *frames) read(size int64) ([]byte, error) {
	f.received.Reset()
	_, err := io.CopyN(&f.received, f.in, size)
	if err == io.EOF {
		err = usage.Errorf("standard input ends after %d of a frame's next %d bytes", f.received.Len(), size)
	}
	return f.received.Bytes(), err
}

// readPoints reads them into the memory of some old ones.
func (f *frames) readPoints(old spatial.Points) (_ spatial.Points, err error) {
	defer room.Catch("standard input", &err)
	head, err := f.read(8)
	if err != nil {
		return spatial.Points{}, err
	}
	n, dim := int64(wire.Uint32(head)), int64(wire.Uint32(head[4:]))
	if n < 1 || n > spatial.MaxStations || dim < 1 || dim > 3 {
		return spatial.Points{}, usage.Errorf("the points must be 1 to %d stations with 1, 2 or 3 coordinates, not %d with %d", spatial.MaxStations, n, dim)
	}
	if n*leastPerStation > machine.Memory() {
		return spatial.Points{}, usage.Errorf("the frame announces %d stations, too many for the %d MiB of memory %s", n, machine.Memory()>>20, machine.Where())
	}
	var axes [3][]float64
	for a := range dim {
		axes[a] = [...][]float64{old.X, old.Y, old.Z}[a][:0]
		for left := n; left > 0; left = n - int64(len(axes[a])) {
			raw, err := f.read(8 * min(left, 1<<16))
			if err != nil {
				return spatial.Points{}, err
			}
			for ; len(raw) > 0; raw = raw[8:] {
				axes[a] = room.Append(axes[a], float64At(raw, 0))
			}
		}
	}
	return spatial.Points{X: axes[0], Y: axes[1], Z: axes[2]}, nil
}

type question struct {
	number  int64
	options uint32
}

// The bits of a round's options.
const (
	asksLevels = 1 << iota
	hasPowers
	hasLinks
	hasChannels
	moves
)

// readQuestion returns io.EOF if the input ends between two rounds.
func (f *frames) readQuestion(site *changingSite) (question, error) {
	head, err := f.read(16)
	if usage.Is(err) && len(head) == 0 {
		return question{}, io.EOF
	} else if err != nil {
		return question{}, err
	}
	number, options, count := int64(wire.Uint64(head)), wire.Uint32(head[8:]), int64(wire.Uint32(head[12:]))
	q := question{number, options}
	switch {
	case options > moves || options&asksLevels != 0 && options&hasLinks != 0:
		return q, usage.Errorf("a round's options must be a sum of 1 or 4, of 2 and of 8, or else 16, not %d", options)
	case options == moves && count > 0:
		return q, usage.Errorf("a move has no senders, not %d", count)
	case options == moves:
		f.points, err = f.readPoints(f.points)
		return q, err
	}
	if n := int64(site.Points.Len()); count > max(n, fewSenders) {
		return question{}, usage.Errorf("a round announces %d senders among %s, so it would name one twice", count, counted(int(n), "station"))
	}
	raw, err := f.read(4 * count)
	f.senders = appendInts(f.senders[:0], raw)
	if err == nil && options&hasPowers != 0 {
		if f.powers == nil {
			f.powers = make([]float64, site.Points.Len())
		}
		if raw, err = f.read(8 * count); err == nil {
			f.setPowers(f.senders, raw)
		}
	}
	if err == nil && options&hasChannels != 0 {
		raw, err = f.read(4 * int64(site.Points.Len()))
		f.channels = appendInts(f.channels[:0], raw)
	}
	if err == nil && options&hasLinks != 0 {
		err = f.readLinkQuestion(options&hasPowers != 0)
	}
	return q, err
}

func (f *frames) setPowers(stations []int, raw []byte) {
	for i, station := range stations {
		if uint(station) < uint(len(f.powers)) { // the resolver refuses any other
			f.powers[station] = float64At(raw, i)
		}
	}
}

func intAt(raw []byte, i int) int         { return int(int32(wire.Uint32(raw[4*i:]))) }
func float64At(raw []byte, i int) float64 { return math.Float64frombits(wire.Uint64(raw[8*i:])) }

func appendInts[T int | int32](list []T, raw []byte) []T {
	list = slices.Grow(list, len(raw)/4)
	for i := range len(raw) / 4 {
		list = append(list, T(intAt(raw, i)))
	}
	return list
}

// answerTo writes the answer, or why there is none.
func (f *frames) answerTo(q question, site *changingSite) error {
	if q.options == moves {
		if refusal := site.move(f.points); refusal != nil {
			return f.refuse(refusal)
		}
		return f.write(0, nil)
	}
	var channels []int32
	if q.options&hasChannels != 0 {
		channels = f.channels
	}
	round, err := site.round(q.number, f.senders, channels)
	if err != nil {
		return f.refuse(err)
	}
	if q.options&hasPowers != 0 {
		round.Powers = f.powers
	}
	if q.options&hasLinks != 0 {
		return f.answerLinks(round, site.resolver)
	}
	if q.options&asksLevels == 0 {
		heard, refusal := site.resolver.ResolveRound(round)
		if refusal != nil {
			return f.refuse(refusal)
		}
		return f.writeReceptions(heard)
	}
	levels, refusal := site.resolver.Levels(round)
	if refusal != nil {
		return f.refuse(refusal)
	}
	f.answer, _ = binary.Append(f.answer[:0], wire, levels)
	return f.write(len(levels), f.answer)
}

func (f *frames) refuse(why error) error { return f.write(-len(why.Error()), []byte(why.Error())) }

func (f *frames) writeReceptions(heard []kernel.Reception) error {
	f.answer = slices.Grow(f.answer[:0], 8*len(heard))[:8*len(heard)]
	receivers, senders := f.answer, f.answer[4*len(heard):]
	for i, r := range heard {
		wire.PutUint32(receivers[4*i:], uint32(r.Receiver))
		wire.PutUint32(senders[4*i:], uint32(r.Sender))
	}
	return f.write(len(heard), f.answer)
}

func (f *frames) write(head int, body []byte) error {
	f.out.Write(wire.AppendUint32(f.out.AvailableBuffer(), uint32(head)))
	f.out.Write(body)
	return f.out.Flush()
}
