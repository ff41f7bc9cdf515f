// Package files groups the reading and writing of bytes. From a file inwards:
//
//   - text undoes packing, encodings and line ends.
//   - table reads rows and columns from that text.
//   - idfile reads the files that name stations by id: rounds, wake-up times and inputs.
//
// And outwards:
//
//   - outfile writes files that appear whole or not at all.
package files
