package bench

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sync"

	"github.com/sinrsim/sinrsim/internal/base/program"
)

// Version names the build: by its commit or module version, or else by a digest of the program. A
// build with uncommitted changes, or of a program that imports sinrsim, has the digest too.
func Version() string { return version() }

const module = "github.com/sinrsim/sinrsim"

var version = sync.OnceValue(func() string {
	name, exact := "devel", false
	if info, ok := debug.ReadBuildInfo(); ok {
		name, exact = recordedVersion(info)
	}
	if exact {
		return name
	}
	return name + "+" + programDigest()
})

func recordedVersion(info *debug.BuildInfo) (name string, exact bool) {
	for _, dependency := range info.Deps {
		if dependency.Path == module {
			return dependency.Version, false
		}
	}
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	if revision := settings["vcs.revision"]; revision != "" {
		return revision[:min(len(revision), 12)], settings["vcs.modified"] != "true"
	}
	if info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version, true
	}
	return "devel", false
}

// programDigest reads only the start, where the linker puts a hash of the whole program.
func programDigest() string {
	digest := sha256.New()
	if path, err := program.Path(); err == nil {
		if file, err := os.Open(path); err == nil {
			defer file.Close()
			if _, err := io.Copy(digest, io.LimitReader(file, 1<<16)); err == nil {
				return fmt.Sprintf("%x", digest.Sum(nil)[:4])
			}
		}
	}
	return "unknown"
}
