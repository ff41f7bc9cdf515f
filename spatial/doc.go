// Package spatial says where stations are: their positions, and the metrics that measure distance
// between them.
//
// Coordinates are in units of the radio range. Package layout generates positions, package
// position reads them from files, and package mobility moves them. The communication graph is measured by a protocol.Network.
//
// Points and metrics are implemented here. The index over them is in internal/spatial/kd, and the
// graph's measures are in internal/spatial/graph.
package spatial
