package machine

import (
	"io/fs"
	"path"
	"slices"
	"strings"
)

// cgroupLimit returns the least memory limit of this process's control groups and all above them.
func cgroupLimit(root fs.FS) float64 {
	least := unlimited
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	mounts, _ := fs.ReadFile(root, "proc/self/mountinfo")
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		if controllers != "" && !listsMemory(controllers) { // version 2 lists none
			continue
		}
		for _, dir := range groupFolders(string(mounts), group, controllers == "") {
			read := func(name string) []byte {
				text, _ := fs.ReadFile(root, path.Join(".", dir, name))
				return text
			}
			// In version 1, memory.stat also knows of groups above the mounted one.
			least = min(least, limit(string(read("memory.max"))), limit(string(read("memory.limit_in_bytes"))),
				limitAfter(read("memory.stat"), "hierarchical_memory_limit "))
		}
	}
	return least
}

func listsMemory(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }

var unescapeMount = strings.NewReplacer(`\040`, " ", `\134`, `\`)

// groupFolders returns the folders of a group and of those above it, as far as they are mounted.
func groupFolders(mounts, group string, version2 bool) (folders []string) {
	for line := range strings.Lines(mounts) {
		before, after, _ := strings.Cut(line, " - ")
		mount, system := strings.Fields(before), strings.Fields(after)
		if len(mount) < 5 || len(system) < 3 || !(version2 && system[0] == "cgroup2" || !version2 && system[0] == "cgroup" && listsMemory(system[2])) {
			continue
		}
		// A container mounts its own group as the top.
		top, point := strings.TrimSuffix(unescapeMount.Replace(mount[3]), "/"), unescapeMount.Replace(mount[4])
		below, inside := strings.CutPrefix(group+"/", top+"/")
		if !inside {
			continue
		}
		for below = path.Clean(below); below != "." && below != "/"; below = path.Dir(below) {
			folders = append(folders, path.Join(point, below))
		}
		folders = append(folders, point)
	}
	return folders
}
