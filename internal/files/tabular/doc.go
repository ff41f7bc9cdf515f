// Package tabular is the one reader of tables. Positions, fits, wake-up times and inputs all pass
// through it, so they agree on what a file from a spreadsheet, pandas, R or numpy means.
//
// [Open] takes text that package text has decoded. It recognizes the delimiter, splits the lines
// into rows, and has [Survey] tell the titles and the header from the data. A caller's [Vocabulary]
// says which names it looks for, and package number parses the cells.
package tabular
