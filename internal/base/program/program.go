// Package program finds the running program's file, and tells whether two builds are the same code.
//
//   - sourcesum is the program that digests the source for a build by make.
package program

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"debug/elf"
	"fmt"
	"io"
	"os"
	"runtime/debug"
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

// sourceSum is the digest of the source, if the build had sourcesum work it out, as make does.
var sourceSum string

// Code returns a digest that differs if the code does. Without a sourceSum it is that of the program's
// file, which may differ for the same code too: Go stamps the file with the commit, and a stamp of
// another length moves every address after it.
var Code = sync.OnceValue(func() string {
	if sourceSum != "" {
		return sourceSum
	}
	digest := sha256.New()
	name, err := Path()
	if err == nil {
		info, _ := debug.ReadBuildInfo()
		err = writeUnstamped(digest, name, info)
	}
	if err != nil {
		digest.Write([]byte(rand.Text())) // unknown code is like no other
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:8])
})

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
