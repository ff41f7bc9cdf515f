//go:build unix

package shell

import (
	"os"

	"golang.org/x/sys/unix"
)

// EndWithReader ends the process, even amid long work, once nobody is left to read its standard output.
// It is for commands that write nothing else.
func EndWithReader() {
	out := []unix.PollFd{{Fd: int32(unix.Stdout)}} // errors are reported unasked
	go func() {
		_, err := unix.Poll(out, -1)
		for err == unix.EINTR {
			_, err = unix.Poll(out, -1)
		}
		if err == nil && out[0].Revents&(unix.POLLERR|unix.POLLHUP) != 0 {
			os.Exit(statusBrokenPipe)
		}
	}()
}
