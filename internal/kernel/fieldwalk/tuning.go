package fieldwalk

// These set the speed alone. Each sits in a flat optimum.
const (
	// A node hands on groups of up to grain times its radius. One place opens its view's down to 1/spotGrain of their size.
	grain, spotGrain = 0.3, 3.6
	// A node that opens groups into more singles than this folds those again.
	refoldAbove = 256
	// A node that opens groups gets a frame of its own if its radius is below this.
	reframeBelow = 0.45
	// A tile that is farther from the senders than it is wide takes a node's step first, if more are listed than this.
	longestForFarTile = 64
	// A tile whose gap is below tileDoubtGap radii keeps the senders within tileClearance radii beyond it.
	tileClearance, tileDoubtGap = 2.6, 1.5
	// The refiner rounds less than a climb, so it takes over before a list longer than this, if rounding begins to count.
	longestClimb = 8192
	// Under fading, the refiner begins with the senders so many times farther out.
	fadingRivals = 2.7
	// Under a wide span of powers, frames end where the strongest sender's gain may be 2^-faintBits. The ball walk
	// is then faster if more than mostUnresolved stations are too close together for the last frame.
	faintBits, mostUnresolved = 36, 256
	// The opener's limit begins at firstLimit times a field's error, and falls by narrowing in each try.
	firstLimit, narrowing = 0.1, 8
	// Making the bunches costs about as much as sifting a round's senders so many times.
	siftedPerSender = 24
	// A group in a bunch costs as much as so many senders.
	bunchTerms = 3
	// Under a steep α, a node whose folds add this share of error widens its horizon, up to steepHorizon·α.
	roughShare, steepHorizon = 0.4, 0.6
	// With crowdedSenders for each tile, lists are long and the near senders outweigh the field's error. A node of up to
	// 2^crowdedHeight times a tile's radius then narrows its horizons, if crowdedAround times as many are listed.
	crowdedSenders, crowdedAround, crowdedHeight = 5, 16, 3
	// A node of some sizes in the plane narrows both horizons if it has under one listener in thinListeners stations.
	thinListeners, smallestThin, largestThin = 4, 4, 8
	thinSingles, thinGroups                  = 0.6, 0.85
	// A view that lists at most so many senders serves all nodes within it.
	mostServed = 6
	// Most tiles list fewer senders than this, and so share their constants.
	fewestPlaces = 32
	// A node's tiles step as a brood if it lists fewestForBrood senders. One that keeps under fewestInBrood steps again alone.
	fewestForBrood, fewestInBrood = 24, 3
	// Near takes up to this many vectors of listeners at once. Half as many are faster one by one.
	vectorsAtOnce = 4
)

// decision is how a tile turns gains into answers. It follows from the question and the law.
type decision int

const (
	byThreshold decision = iota // who is heard without fading
	byDraw                      // who is heard under fading
	byLevel
	decisions
)

// moreRadii is added to the horizons, in the plane and in space. A draw or a level is unsure more often than a
// threshold. A level so often needs the views above its tile that their singles' horizons widen with height.
var moreRadii = [2][decisions]struct{ singles, perHeight, groups float64 }{
	{byDraw: {0.35, 0, 0.35}, byLevel: {0.9, 0.5, 3.5}},
	{byDraw: {0.35, 0, 0.35}, byLevel: {0.9, 0.5, 0.5}},
}

// crowdedNarrowing is taken from the horizons of a crowded node, in the plane and in space.
var crowdedNarrowing = [2]struct{ singles, groups float64 }{{0.45, 0}, {0.3, 0.3}}

// mostSingles is how many senders a node lists one by one in preference to groups. At one height
// above the tiles, a list in space is about eight times as long as in the plane.
func mostSingles(axes int) int { return 1 << (listBits + 3*axes) }

// fewGrouped is how many grouped senders one listener sums one by one, in preference to the groups' moments.
func fewGrouped() int { return mostSingles(2) / 8 }

// leastCrowd is how many senders a view must list before a node that keeps a third of them tries to fold a crowd.
func leastCrowd() int { return mostSingles(2) / 32 }

// These are variables so that tests can have small rounds form groups, and fold their few senders.
var listBits, fewListed = 7, mostServed

// usualRadii returns how many radii away singles and groups are folded, by a node whose radius is about
// 2^height times a tile's. The few large nodes are the most careful, as their errors cost the
// longest climbs. A steep α needs more, to keep the bounds within float32.
func usualRadii(height, alpha float64) (singles, groups float64) {
	return max(min(2.05+0.18*height, 5), alpha/9), max(min(2.6+0.8*max(0, height-2.5), 10), alpha/9)
}
