package fit

import (
	"cmp"
	"runtime"

	"golang.org/x/sync/errgroup"
)

func inParallel(jobs int, do func(job int)) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for job := range jobs {
		group.Go(func() error {
			do(job)
			return nil
		})
	}
	group.Wait()
}

// both runs two jobs side by side. If both fail, the error is the first's.
func both(first, second func() error) error {
	var errs [2]error
	inParallel(2, func(job int) { errs[job] = []func() error{first, second}[job]() })
	return cmp.Or(errs[0], errs[1])
}
