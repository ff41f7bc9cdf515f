package harness

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const module = "github.com/sinrsim/sinrsim/"

// groups are the folders of internal/. Each may import only those before it, also by way of other
// packages, and may not come back to itself that way.
var groups = []string{"base", "simd", "files", "spatial", "kernel", "view", "study", "harness"}

func TestTheGroupsAreMappedAndImportOneWay(t *testing.T) {
	if len(groups) > 9 {
		t.Errorf("internal/ has %d groups, and a reader can keep nine in mind", len(groups))
	}
	for _, fault := range faults(t, os.DirFS("../..")) {
		t.Error(fault)
	}
}

// Neither walk knows the other, and the dispatcher and the engine know neither.
func TestTheKernelsPackagesImportOneWay(t *testing.T) {
	want := map[string][]string{
		"walk":      {"rule"},
		"forest":    {"rule", "walk"},
		"fieldwalk": {"rule", "walk", "forest"},
		"ballwalk":  {"rule", "walk"},
		"dispatch":  {"walk"},
		"setup":     {"rule", "walk", "fieldwalk", "ballwalk", "dispatch"},
		"pointsum":  {"rule"},
		"medium":    {"rule", "walk", "dispatch", "setup"},
		"engine":    {"rule", "walk", "dispatch", "medium", "roster"},
	}
	imports, _ := readSources(t, os.DirFS("../.."))
	found := map[string][]string{}
	for folder, all := range imports {
		for _, imported := range all {
			group, member := groupOf(folder)
			if to, other := groupOf(imported); group == "kernel" && to == "kernel" {
				found[member] = append(found[member], other)
			}
		}
	}
	same := func(a, b []string) bool {
		return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
	}
	if !maps.EqualFunc(found, want, same) {
		t.Errorf("the kernel's packages import %v, want %v", found, want)
	}
}

func TestPlantedFaultsAreFound(t *testing.T) {
	importing := func(folder string) string { return fmt.Sprintf("package p; import _ %q", module+folder) }
	for _, c := range []struct{ file, source, want string }{
		{"internal/view/picture/b.go", importing("public"), ""},
		{"internal/base/pool/a_test.go", importing("internal/view/picture"), ""},
		{"internal/base/pool/a_arm64.go", importing("internal/view/picture"), "internal/base/pool → internal/view/picture"},
		{"internal/base/pool/b.go", importing("public"), "internal/base/pool → public → public/internal/part → internal/files/text"},
		{"internal/files/b.go", importing("public"), "internal/files → public → public/internal/part → internal/files/text"},
		{"internal/base/pools/a.go", "package p", "internal/base/doc.go does not list pools"},
		{"internal/view/doc.go", "//   - picture\n//   - gone\npackage p", "internal/view/doc.go lists gone"},
		{"internal/study/fit/a.go", "package p", "internal/study has no doc.go"},
		{"internal/misc/doc.go", "package p", "internal/misc is not one of the groups"},
	} {
		tree := fstest.MapFS{}
		for name, source := range map[string]string{
			"internal/base/doc.go": "//   - pool\npackage p", "internal/base/pool/a.go": "package p",
			"internal/files/doc.go": "//   - text\npackage p", "internal/files/text/a.go": importing("internal/base/pool"),
			"internal/view/doc.go": "//   - picture\npackage p", "internal/view/picture/a.go": "package p",
			"public/a.go": importing("public/internal/part"), "public/internal/part/a.go": importing("internal/files/text"),
		} {
			tree[name] = &fstest.MapFile{Data: []byte(source)}
		}
		tree[c.file] = &fstest.MapFile{Data: []byte(c.source)}
		if got := strings.Join(faults(t, tree), "\n"); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("with %s: got %q, want %q", c.file, got, c.want)
		}
	}
}

// faults lists where a module's tree departs from the design.
func faults(t *testing.T, tree fs.FS) []string {
	imports, docs := readSources(t, tree)
	var found []string
	members := map[string][]string{}
	for _, folder := range slices.Sorted(maps.Keys(imports)) {
		group, member := groupOf(folder)
		if group == "" {
			continue
		}
		members[group] = append(members[group], member)
		for _, route := range routes(imports, []string{folder}) {
			reached, _ := groupOf(route[len(route)-1])
			if leftAndCameBack := reached == group && len(route) > 2; leftAndCameBack || slices.Index(groups, reached) > slices.Index(groups, group) {
				found = append(found, "an import runs against the order of the groups: "+strings.Join(route, " → "))
			}
		}
	}
	for group, names := range members {
		if !slices.Contains(groups, group) {
			found = append(found, fmt.Sprintf("internal/%s is not one of the groups %v", group, groups))
		}
		found = append(found, faultsOfMap("internal/"+group, slices.Compact(names), docs)...)
	}
	return found
}

// faultsOfMap holds the list in a group's doc.go against its packages. Among them, "" is the group's own folder.
func faultsOfMap(group string, packages []string, docs map[string]string) (found []string) {
	if slices.Equal(packages, []string{""}) {
		return nil
	}
	doc, ok := docs[group]
	if !ok {
		return []string{group + " has no doc.go"}
	}
	listed := []string{""}
	for _, item := range strings.Split("\n"+doc, "\n  - ")[1:] {
		name := strings.Fields(item)[0]
		if listed = append(listed, name); !slices.Contains(packages, name) {
			found = append(found, fmt.Sprintf("%s/doc.go lists %s, which is not there", group, name))
		}
	}
	for _, name := range packages {
		if !slices.Contains(listed, name) {
			found = append(found, fmt.Sprintf("%s/doc.go does not list %s", group, name))
		}
	}
	return found
}

// routes extends a chain of imports until it enters a group, in all ways.
func routes(imports map[string][]string, chain []string) (all [][]string) {
	for _, next := range imports[chain[len(chain)-1]] {
		longer := append(slices.Clone(chain), next)
		if group, _ := groupOf(next); group != "" {
			all = append(all, longer)
		} else if !slices.Contains(chain, next) {
			all = append(all, routes(imports, longer)...)
		}
	}
	return all
}

// groupOf splits internal/group/member/... Outside internal/, both are empty.
func groupOf(folder string) (group, member string) {
	parts := strings.Split(folder+"//", "/")
	if parts[0] != "internal" {
		return "", ""
	}
	return parts[1], parts[2]
}

// readSources gives each folder's imports within the module, on any platform and leaving out tests,
// and the package comment of its doc.go. Unlike go list, it lets the test cache see what it reads.
func readSources(t *testing.T, tree fs.FS) (imports map[string][]string, docs map[string]string) {
	imports, docs = map[string][]string{}, map[string]string{}
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		if entry.IsDir() {
			_, notModule := fs.Stat(tree, name+"/go.mod")
			if notModule == nil || entry.Name()[0] == '.' || slices.Contains([]string{"testdata", "node_modules", "out"}, entry.Name()) {
				return fs.SkipDir
			}
		}
		if path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return nil
		}
		source, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly|parser.ParseComments)
		if err != nil {
			return err
		}
		folder := path.Dir(name)
		known := imports[folder]
		for _, spec := range file.Imports {
			if imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours && !slices.Contains(known, imported) {
				known = append(known, imported)
			}
		}
		if imports[folder] = known; entry.Name() == "doc.go" {
			docs[folder] = file.Doc.Text()
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return imports, docs
}
