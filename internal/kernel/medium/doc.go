// Package medium answers rounds on a network that changes: its stations move, they use channels, and jammers
// send among them. docs/kernel.md has the method.
//
// A station goes by its seat, which is its slot in the first index. Seats never change, so callers keep their
// state by seat. The medium has an index of its own, the live one, once the first no longer fits. No answer
// depends on that index.
//
//   - medium.go takes a round into the live index's slots, and the answers back into seats.
//   - index.go moves the live index, and decides when to build it anew.
//   - following.go lets it fall behind the stations' paths while rounds are sparse.
//   - nearby.go finds the listeners that are within reach of a sender on their channel, with planes.go.
//   - channels.go sorts those who take part by channel, and room.go answers one channel on an index of its own.
//   - jammers.go says which jammers send, and tuning.go has the constants that set only the speed.
package medium
