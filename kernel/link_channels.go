package kernel

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/kernel/pointsum"
)

// onEachChannel answers some links or stations of a prepared query, by asking once for each of their channels.
// One that is on none keeps the answer 0.
func onEachChannel[Item, Answer any](r *Resolver, round Round, items []Item, channelOf func(Item) int32, thresholds []float64,
	ask func([]Answer, pointsum.Round, []Item, []float64),
) []Answer {
	law, answers := &r.core.Law, make([]Answer, len(items))
	air := pointsum.Round{Powers: r.powersWithJammers(round), Factors: r.links.factors, Noise: law.Noise(1) / law.Beta}
	if round.Channels == nil {
		air.Senders = r.withJammers(round.Senders, 0)
		ask(answers, air, items, thresholds)
		return answers
	}
	places, senders := map[int32][]int{}, round.sendersByChannel()
	for i, item := range items {
		if channel := channelOf(item); channel != NoChannel {
			places[channel] = append(places[channel], i)
		}
	}
	for channel, places := range places {
		own, found := thresholds, make([]Answer, len(places))
		if len(thresholds) > 1 {
			own = pick(thresholds, places)
		}
		air.Senders = r.withJammers(senders[channel], channel)
		ask(found, air, pick(items, places), own)
		for i, place := range places {
			answers[place] = found[i]
		}
	}
	return answers
}

func pick[T any](values []T, places []int) []T {
	picked := make([]T, len(places))
	for i, place := range places {
		picked[i] = values[place]
	}
	return picked
}

func (r Round) channelOfLink(l pointsum.Link) int32 {
	if r.channel(l.Sender) != r.channel(l.Receiver) {
		return NoChannel
	}
	return r.channel(l.Sender)
}

// withJammers returns some senders and the jammers that send on a channel. Those count on from the last station.
func (r *Resolver) withJammers(senders []int, channel int32) []int {
	senders = slices.Clip(senders)
	for _, i := range r.jamming.sending {
		if r.jamming.jammers[i].Jams(channel) {
			senders = append(senders, r.core.Len()+int(i))
		}
	}
	return senders
}

// powersWithJammers returns the powers of a query's senders, counted as by withJammers.
func (r *Resolver) powersWithJammers(round Round) []float64 {
	if len(r.jamming.sending) == 0 {
		return round.Powers
	}
	q, n := &r.links, r.core.Len()
	q.powers = slices.Grow(q.powers[:0], n+len(round.Jammers))[:n]
	for _, station := range round.Senders {
		q.powers[station] = round.power(station)
	}
	for _, l := range q.links {
		q.powers[l.Sender] = round.power(l.Sender)
	}
	for _, j := range round.Jammers {
		q.powers = append(q.powers, j.Power)
	}
	return q.powers
}
