// Package spatial groups what is built on the points of the public package spatial:
//
//   - kd is the index. It gives each station the slot by which the kernel and the protocols know it.
//     It is a tree of boxes, or under a user's metric of balls.
//   - graph measures the communication graph on that index, without listing its edges.
package spatial
