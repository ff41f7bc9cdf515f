// Package program finds the running program's file, and tells whether two builds are the same code.
package program

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"debug/elf"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
)

// Path returns the program's file. On Linux it is still this program after a rebuild has taken its name.
func Path() (string, error) {
	const running = "/proc/self/exe"
	name, err := os.Executable()
	if own, noProc := os.Stat(running); noProc == nil {
		if named, _ := os.Stat(name); !os.SameFile(own, named) {
			return running, nil
		}
	}
	return name, err
}

// Source is set by a program that carries all of its source. The file of one that does not is a
// poorer witness: Go stamps it with the commit, and a longer stamp moves every address after it.
var Source fs.FS

// Code returns a digest that differs if the code does, but not for another commit alone.
var Code = sync.OnceValue(func() string {
	digest := sha256.New()
	name, err := Path()
	if info, _ := debug.ReadBuildInfo(); Source != nil && info != nil && !slices.ContainsFunc(info.Deps, replaced) {
		err = writeSource(digest, Source)
	} else if err == nil {
		err = writeUnstamped(digest, name, info)
	}
	if err != nil {
		digest.Write([]byte(rand.Text())) // unknown code is like no other
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:8])
})

func replaced(m *debug.Module) bool { return m.Replace != nil }

func writeSource(w io.Writer, source fs.FS) error {
	return fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") {
			return err
		}
		text, err := fs.ReadFile(source, name)
		fmt.Fprintf(w, "%q %d\n%s", name, len(text), text)
		return err
	})
}

// writeUnstamped writes what a program loads, less its commit and the ids that follow from that.
// A format other than ELF counts whole.
func writeUnstamped(w io.Writer, name string, info *debug.BuildInfo) error {
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	image, err := elf.NewFile(file)
	if err != nil || info == nil || len(image.Sections) == 0 {
		_, err = io.Copy(w, file)
		return err
	}
	stamps := []string{"mod\t" + info.Main.Path + "\t" + info.Main.Version + "\t"}
	for _, setting := range info.Settings {
		if strings.HasPrefix(setting.Key, "vcs.") {
			stamps = append(stamps, setting.Key+"="+setting.Value+"\n")
		}
	}
	for _, section := range image.Sections {
		if section.Flags&elf.SHF_ALLOC == 0 || section.Type == elf.SHT_NOTE || section.Type == elf.SHT_NOBITS {
			continue
		}
		data, err := section.Data()
		if err != nil {
			return err
		}
		for _, stamp := range stamps {
			for at := bytes.Index(data, []byte(stamp)); at >= 0; at = bytes.Index(data, []byte(stamp)) {
				clear(data[at:][:len(stamp)])
			}
		}
		w.Write(data)
	}
	return nil
}
