// Package baseline has the five broadcasts that the paper's are compared with, one to a file.
package baseline
