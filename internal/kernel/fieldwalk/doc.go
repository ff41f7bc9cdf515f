// Package fieldwalk answers rounds in the plane, in space and on a torus, with vector code.
//
// It walks down the index with a list of senders. Each node folds those that are far from it into a
// polynomial with a proven error, the field, and hands the rest down. docs/kernel.md has the overview
// and the glossary, and docs/proofs.md derives the bounds.
//
// A listener meets these stages in order, until one is sure of its answer. Each is a type with its own
// scratch. The first runs once for the round, and walker.go calls the others:
//
//	senders.go  the round → senders: their powers (radio.go, span.go), and their positions and groups (package forest)
//	descent.go  a parent's view → a node's or a tile's view, unless nobody there has an answer (silence.go);
//	            weights.go and crowds.go say which strong senders it keeps
//	brood.go    the same for all of a node's tiles at once, in a busy round without weights
//	few.go      a view with few senders → the tiles within it, without folding
//	near.go     a tile's view → most listeners' answers, in float32, and a lead on each unsure one;
//	            fading.go and levels.go have the other decisions
//	climb.go    a lead → an answer from the longer lists of the views above, or a view to go on from
//	refine.go   a view → an answer from the nearest senders in float64 (sift.go finds them)
//	opener.go   a place → ever closer bounds on the other senders' gain, where a view has too many to sift
//
// The last stage is the reference, walk.Judge. Fading skips the climb, and listeners go straight to refine.go
// if their tile still has groups, if they all share one spot, or if float32 is of no use.
//
// The stages share what view.go defines: a view is a field (field.go, polynomial.go) and lists in a frame (list.go).
// scanner.go runs the vector loops over those lists. The constants of the bounds are in bounds.go, expansion.go and
// torus.go, and those that set only the speed in tuning.go and horizons.go. refit.go derives what the walk keeps of the index.
package fieldwalk
