// Package spatial says where stations are: their positions, the metrics that measure distance
// between them, and the communication graph that follows from both.
//
// Coordinates are in units of the radio range. Package layout generates positions, and package
// position reads them from files.
package spatial
