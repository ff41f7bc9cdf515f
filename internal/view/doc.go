// Package view groups the pictures of one run or round. They take plain data, and simulate nothing.
//
//   - picture draws a run, or a round's SINR diagram, as PNG, SVG or PDF.
//   - replay writes a run as a web page that replays it.
package view
