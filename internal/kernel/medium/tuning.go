package medium

// These set the speed alone. A cost is about the nanoseconds that one core takes.
const (
	// For each station:
	seatingCost = 1.0   // to take a listener into the live index
	excerptCost = 16.0  // half of what it takes to answer it in a room
	moveCost    = 24.0  // to follow its path along with all others
	fetchCost   = 150.0 // to follow its path alone, and put it in a room

	// In the search for those near the senders:
	splitCost = 250.0 // for each tile that has senders
	visitCost = 15.0  // for each sender and each tile around it
	laneCost  = 2.0   // for each station within its reach
	// The search ends early if its first part is so many times too costly.
	searchLeeway   = 16
	sendersPerSpan = 128

	// A round is dense with a sender among so many stations.
	stationsPerSender = 32
	// Building an index costs so many dense rounds: of the field walk in the plane, in space, and of any other.
	planarRebuild, spatialRebuild, slowRebuild = 10, 2, 0.3

	// A channel with no more pairs of a sender and a listener goes to the reference at once.
	fewPairs = 64
	// All workers share a channel only if it has so many members.
	fewestShared = 4096
)
