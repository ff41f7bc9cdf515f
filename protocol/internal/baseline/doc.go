// Package baseline has the four broadcasts that the paper's are compared with, one to a file.
package baseline
