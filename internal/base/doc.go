// Package base groups the leaves that know nothing of radios. They import no other group.
//
//   - pool shares loops among workers.
//   - huge allocates large arrays, and prefetches from them.
//   - machine tells how much memory this process may use.
//   - program finds the running program, and tells whether two builds are the same code.
//   - random gives keyed random streams, from which every draw of a run comes.
//   - portable has elementary functions that give the same bits on every processor.
//   - bitwise compares without branches.
//   - pattern compiles a regular expression when it is first used.
//   - usage marks the errors that a user can mend.
//   - spelling finds what a mistyped name was meant to be.
package base
