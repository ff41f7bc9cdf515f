//go:build unix

package shell

import "golang.org/x/sys/unix"

// whenReaderLeaves calls a function, even amid long work, once nobody is left to read standard output.
func whenReaderLeaves(then func()) {
	out := []unix.PollFd{{Fd: int32(unix.Stdout)}} // errors are reported unasked
	go func() {
		_, err := unix.Poll(out, -1)
		for err == unix.EINTR {
			_, err = unix.Poll(out, -1)
		}
		if err == nil && out[0].Revents&(unix.POLLERR|unix.POLLHUP) != 0 {
			then()
		}
	}()
}
