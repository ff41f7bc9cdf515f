package medium

// These set the speed alone. A cost is about the nanoseconds that one core takes.
const (
	// For each station:
	seatingCost = 1.0   // to take a listener into the live index
	answerCost  = 30.0  // to answer it there
	excerptCost = 50.0  // to answer it in a room
	moveCost    = 50.0  // to follow its path along with all others
	buildCost   = 300.0 // to build the index
	fetchCost   = 500.0 // to follow its path alone, and answer it in a room

	// In the field walk's late stages, for each try and each term:
	refineCost, termCost = 1000.0, 25.0

	// In the search for those near the senders:
	senderCost = 150.0 // the least for a sender
	pushCost   = 25.0  // for some senders and a node that they may reach
	aroundCost = 35.0  // for a sender and a tile
	planesCost = 150.0 // for a tile's channels
	// It ends early if its first tasks are over their share of the budget, by one part in so many of the whole.
	searchLeeway = 32
	// With fewer senders it is one task.
	fewestSought = 64

	// Fetching positions counts as needless by at least this share, so that the index catches up in the end.
	leastNeedless = 0.25

	// A round is dense with a sender among so many stations.
	stationsPerSender = 32
	// Building an index costs so many dense rounds: of the field walk in the plane, in space, and of any other.
	planarRebuild, spatialRebuild, slowRebuild = 10, 2, 0.3

	// A channel with no more pairs of a sender and a listener goes to the reference at once.
	fewPairs = 64
	// All workers share a channel only if it has so many members.
	fewestShared = 4096
)
