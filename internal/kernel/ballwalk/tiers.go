package ballwalk

import "github.com/sinrsim/sinrsim/internal/kernel/rule"

// A listener measures its tile's senders in tiers, each this much less vague than the last.
const tierStep = 8

// tiers is the stage that answers the listeners of one tile, from the balls that the walk has left there.
type tiers struct {
	sight
	ends    []tier
	listed  []seen        // the balls of several senders, by tier
	singles rule.Arrivals // and the single senders, whose gains are not scaled
}

// tier is where some of a tile's singles and listed balls end, with the gains of all that come later.
type tier struct {
	singles, listed int
	rest            gains
}

// arrange puts a tile's list into tiers, the vaguest balls first. Vagueness is a share of the scale, and
// the last tier begins at about the finest share. It uses up the list.
func (t *tiers) arrange(list []seen, folded gains, scale, finest float64) {
	a := &t.singles
	a.At, a.Powers, a.Slots, t.listed, t.ends = a.At[:0], a.Powers[:0], a.Slots[:0], t.listed[:0], t.ends[:0]
	for share := 0.5; len(t.ends) == 0 || len(list) > 0; share /= tierStep {
		later, rest, limit := list[:0], folded, toleranceOf(share, scale)
		for _, s := range list {
			switch ball := &t.cover.balls[s.ball]; {
			case share > 2*finest && s.within(limit):
				later, rest = append(later, s), rest.plus(s.gains)
			case ball.parts > 0:
				t.listed = append(t.listed, s)
			default:
				a.At, a.Powers, a.Slots = append(a.At, t.cover.centers[s.ball]), append(a.Powers, ball.total), append(a.Slots, ball.first)
			}
		}
		if len(later) < len(list) || len(list) == 0 {
			t.ends = append(t.ends, tier{len(a.At), len(t.listed), rest})
		}
		list = later
	}
	a.Distances, a.Gains = resized(a.Distances, len(a.At)), resized(a.Gains, len(a.At))
}

// answer answers for a listener of the arranged tile, from as few tiers as will do.
func (t *tiers) answer(slot int32, q rule.Query) (answer int32, sure bool) {
	a, at := &t.singles, &t.from
	at[0], at[1], at[2] = t.space.XYZ(slot)
	a.Strongest = -1
	var done tier
	strongest := -1.0
	for _, end := range t.ends {
		a.Distances, a.Gains = a.Distances[:end.singles], a.Gains[:end.singles]
		t.space.Distances(a.Distances[done.singles:], at, a.At[done.singles:end.singles])
		t.terms += int64(end.singles - done.singles)
		gains, powers := a.Gains, a.Powers[:end.singles]
		for i, d := range a.Distances[done.singles:] {
			i += done.singles
			gain := powers[i] * t.falloff.At(d)
			if gains[i] = gain; gain > strongest {
				a.Strongest, strongest = i, gain
			}
		}
		if end.listed > done.listed {
			done.rest = done.rest.plus(t.see(t.listed[done.listed:end.listed], 0))
		}
		if done.singles, done.listed = end.singles, end.listed; strongest > mostGain {
			break
		}
		if answer, sure := a.Settle(q, done.rest.plus(end.rest).asRest(false)); sure {
			return answer, true
		}
	}
	return rule.None, false
}
