// Package paper has the protocols of Jurdzinski, Kowalski, Rozanski and Stachowiak, one to a file.
// Each says what the stations do, and then how the simulator judges it.
//
// Read coloring.go first: all the others begin with its StabilizeProbability. Broadcast is in
// sbroadcast.go and nosbroadcast.go. On it rest wakeup.go and wakeup_colored.go, on those alert.go,
// then consensus.go, then leader.go. relay.go is the spreading that several share.
package paper
