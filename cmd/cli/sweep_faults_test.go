package cli

import (
	"fmt"
	"os"

	"github.com/sinrsim/sinrsim/protocol"
)

func recurse(depth int) int {
	if depth < 0 {
		return 0
	}
	return recurse(depth+1) + 1
}

// faulty is a user's program, whose protocols do as they are named. It talks, too.
func faulty() {
	fmt.Println("a banner")
	if os.Getenv("ONLY_ONCE") != "" && os.Mkdir("started", 0o777) != nil {
		os.Exit(1)
	}
	die := func() {
		self, _ := os.FindProcess(os.Getpid())
		self.Kill()
		select {}
	}
	for name, fault := range map[string]func(){
		"loops": func() {
			for os.WriteFile("looping", fmt.Append(nil, os.Getpid()), 0o666); ; {
			}
		},
		"recurses": func() { fmt.Println(recurse(0)) },
		"exits":    func() { os.Exit(7) },
		"forks":    func() { go func() { panic("aside") }(); select {} },
		"killed":   die,
		"killed-once": func() {
			if os.Mkdir("killed", 0o777) == nil {
				die()
			}
		},
		"talks":    func() { fmt.Print("no newline"); fmt.Fprintln(os.Stderr, "panic: not really") },
		"replaces": func() { os.WriteFile("line.csv", []byte("x,y\n0,0\n"), 0o666) },
	} {
		protocol.Register(name, protocol.Handlers[struct{}, struct{}]{Start: func(s *protocol.Station[struct{}, struct{}]) {
			if s.Finish(); s.IsSource() {
				fault()
			}
		}})
	}
	if extra := os.Getenv("EXTRA_ARGUMENT"); extra != "" {
		os.Args = append(os.Args, extra)
	}
	os.Exit(Main())
}
