// Package files groups the reading and writing of bytes. From a file inwards:
//
//   - room keeps a reader within the memory that there is.
//   - text undoes packing, encodings and line ends.
//   - tabular is the one table reader: it finds the delimiter, the titles, the header and the rows.
//   - number parses a cell, whichever its decimal mark.
//   - table holds a table in memory, for fits and reports.
//   - idfile reads the files that name stations by id: rounds, wake-up times and inputs.
//
// And outwards:
//
//   - outfile writes files that appear whole or not at all.
package files
