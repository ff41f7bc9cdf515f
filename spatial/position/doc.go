// Package position reads and writes files of station positions.
//
// [Read] recognizes the format from the content: tables as spreadsheets, pandas, R and numpy save
// them, .xlsx, .npy, JSON and YAML, the files of maps and graphs, and those of Sinalgo, ns-2, Cooja,
// BonnMotion and TSPLIB, any of them in gzip. The [File] that it returns says how it was read. Where
// the content is ambiguous, the error names the cause and the option that settles it, spelled as the
// flag of the sinrsim command.
//
// Coordinates stay in the file's units. Latitude and longitude become points on the WGS84
// ellipsoid, in meters. [spatial.Points.InUnits] then divides them by the radio range.
//
// With [Options.Trace] it reads a trace's movement too.
//
// docs/position-files.md gives the rules and the limits, and docs/movement.md those of traces.
package position
