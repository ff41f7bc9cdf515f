// Package picture draws a run (WriteRun) and a round's SINR diagram (WriteDiagram) as PNG, SVG or
// PDF, from plain data.
//
// A figure is a sheet of fixed width that grows downward. Each panel is a frame, which maps data to
// the sheet and draws the axes, with a key beneath it. A few thousand stations are drawn as shapes;
// more become one embedded image, so that a file's size does not grow with the network.
package picture
