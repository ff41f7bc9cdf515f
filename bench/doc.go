// Package bench runs experiments: a [Spec] says what to simulate, and [Run] returns its [Result].
// The run and sweep commands are thin layers over it.
package bench
