package cli

import (
	"io"
	"math"

	"github.com/sinrsim/sinrsim/internal/base/machine"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/kernel"
)

// The queries that a frame may ask of some links.
const (
	asksSINR = iota
	asksDecodes
	asksSuccess
	asksReceived
)

// linkQuestion is the part of a frame that follows a round with the option hasLinks. Its lists are kept
// from one frame to the next.
type linkQuestion struct {
	query              uint32
	tolerance          float64
	senders, receivers []int
	links              []kernel.Link
	thresholds         []float64
	factors            []kernel.Factor
	refusal            error // it was read, but cannot be answered
}

func (f *frames) readLinkQuestion(withPowers bool) error {
	head, err := f.read(24)
	if err != nil {
		return err
	}
	q := &f.links
	q.query, q.tolerance, q.refusal = wire.Uint32(head), float64At(head[16:], 0), nil
	links, thresholds, factors := int64(wire.Uint32(head[4:])), int64(wire.Uint32(head[8:])), int64(wire.Uint32(head[12:]))
	senders, powers := links, int64(0)
	if q.query == asksReceived {
		senders = 0
	} else if withPowers {
		powers = links
	}
	most := max(links, thresholds, factors)
	switch size := 4*senders + 4*links + 8*powers + 8*thresholds + 16*factors; {
	case q.query > asksReceived:
		return usage.Errorf("a query must be from 0 to %d, not %d", asksReceived, q.query)
	case most > kernel.MostLinks:
		return usage.Errorf("a query announces %d links, thresholds or factors, and may have %d", most, kernel.MostLinks)
	case (max(links, thresholds)+factors)*roomPerLink > machine.Memory():
		q.refusal = usage.Errorf("%d links and %d factors are too many for the %d MiB of memory %s", links, factors, machine.Memory()>>20, machine.Where())
		if _, err = io.CopyN(io.Discard, f.in, size); err == io.EOF {
			return q.refusal
		}
		return err
	default:
		if head, err = f.read(size); err != nil {
			return err
		}
	}
	take := func(bytes int64) (part []byte) {
		part, head = head[:bytes], head[bytes:]
		return part
	}
	q.senders, q.receivers = appendInts(q.senders[:0], take(4*senders)), appendInts(q.receivers[:0], take(4*links))
	q.links, q.thresholds, q.factors = q.links[:0], q.thresholds[:0], q.factors[:0]
	for i, sender := range q.senders {
		q.links = append(q.links, kernel.Link{Sender: sender, Receiver: q.receivers[i]})
	}
	f.setPowers(q.senders[:powers], take(8*powers))
	for range thresholds {
		q.thresholds = append(q.thresholds, float64At(take(8), 0))
	}
	from, to := take(4*factors), take(4*factors)
	for i := range int(factors) {
		q.factors = append(q.factors, kernel.Factor{Sender: intAt(from, i), Receiver: intAt(to, i), Times: float64At(head, i)})
	}
	return nil
}

func (f *frames) answerLinks(round kernel.Round, resolver *kernel.Resolver) error {
	q, refusal := &f.links, f.links.refusal
	var numbers []float64
	var verdicts []bool
	switch {
	case refusal != nil:
	case q.query == asksSINR:
		numbers, refusal = resolver.SINR(round, q.links, q.tolerance, q.factors...)
	case q.query == asksDecodes:
		verdicts, refusal = resolver.Decodes(round, q.links, q.thresholds, q.factors...)
	case q.query == asksSuccess:
		numbers, refusal = resolver.Success(round, q.links, q.thresholds, q.tolerance, q.factors...)
	default:
		numbers, refusal = resolver.Received(round, q.receivers, q.tolerance, q.factors...)
	}
	if refusal != nil {
		return f.refuse(refusal)
	}
	f.answer = f.answer[:0]
	for _, x := range numbers {
		f.answer = wire.AppendUint64(f.answer, math.Float64bits(x))
	}
	for _, passes := range verdicts {
		if f.answer = append(f.answer, 0); passes {
			f.answer[len(f.answer)-1] = 1
		}
	}
	return f.write(len(q.receivers), f.answer)
}
