package outfile

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
)

// descriptors matches the names that a system gives to the open files of a process.
var descriptors = regexp.MustCompile(`^/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

func isDescriptor(path string) bool { return descriptors.MatchString(path) }

func ownDescriptor(path string) (number int, ok bool) {
	parts := descriptors.FindStringSubmatch(path)
	if parts == nil || parts[1] != "" && parts[1] != strconv.Itoa(os.Getpid()) {
		return 0, false
	}
	number, err := strconv.Atoi(parts[2])
	return number, err == nil
}

// IsStream reports whether path is a stream, a pipe or a device, whose name need not tell a format.
func IsStream(path string) bool {
	target, _ := follow(path)
	info, err := os.Stat(path)
	return path == "-" || isDescriptor(target) || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// follow returns the absolute path to which links lead, even if nothing is there yet. It stops at
// a descriptor, since the file behind one belongs to whoever opened it.
func follow(path string) (string, error) {
	const maxLinks = 40
	for range maxLinks {
		dir, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(cmp.Or(dir, ".")); err == nil {
			dir = resolved
		}
		path = filepath.Join(dir, name)
		link, err := os.Readlink(path)
		if err != nil || isDescriptor(path) {
			return filepath.Abs(path)
		}
		if path = link; !filepath.IsAbs(link) {
			path = dir + string(filepath.Separator) + link // Join would cancel a ".." against a link
		}
	}
	return "", errors.New("its links form a loop")
}
