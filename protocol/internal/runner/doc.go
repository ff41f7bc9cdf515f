// Package runner is what every protocol runs on.
//
// A [Run] holds the engine, the [Schedule] that follows from the [Constants], and the verdict. The
// paper's protocols drive it directly: they pass [News] on, and an [Adversary] wakes their stations.
// The baselines and registered protocols are [Handlers], which a [Host] calls. turnover.go and lives.go
// follow the stations that stop and start, for both kinds.
//
// Package protocol imports this one, so the few public structs that are needed here have a copy.
// It converts between the two, which compiles only while their fields agree.
package runner
