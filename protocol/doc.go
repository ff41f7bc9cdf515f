// Package protocol says what stations do, and runs it.
//
// It has the protocols of Jurdzinski, Kowalski, Rozanski and Stachowiak, "On the Impact of Geometry
// on Ad Hoc Communication in Wireless Networks", and baselines; [Names] lists them. Make a
// [Network] and call its Run method, or let package bench do both.
//
// To add a protocol, pass its [Handlers] to [Register]. It then runs on the same engine, with the
// same traces, station tables and sweeps.
//
// The code is under internal: paper and baseline have the protocols, and runner what they run on.
package protocol
