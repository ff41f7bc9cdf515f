//go:build !unix

package shell

// whenReaderLeaves does nothing here: the next write finds that the reader has left.
func whenReaderLeaves(func()) {}
