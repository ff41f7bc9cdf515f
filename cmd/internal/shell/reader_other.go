//go:build !unix

package shell

// EndWithReader does nothing here: the next write finds that the reader has left.
func EndWithReader() {}
