package promise

import (
	"fmt"
	"go/types"
	"path"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	_ "github.com/sinrsim/sinrsim/cmd/cli" // so that a change in any public package runs this test again
)

func TestTheGoAPIIsAsRecorded(t *testing.T) {
	listed, err := packages.Load(&packages.Config{Mode: packages.NeedName, Dir: "../../.."}, "./...")
	var public []string
	for _, p := range listed {
		if p.Name != "main" && !strings.Contains(p.PkgPath, "/internal") {
			public = append(public, p.PkgPath)
		}
	}
	loaded, loadErr := packages.Load(&packages.Config{Mode: packages.NeedTypes, Dir: "../../.."}, public...)
	if err != nil || loadErr != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("loading the packages: ", err, loadErr)
	}
	var lines []string
	for _, p := range loaded {
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				lines = append(lines, describe(object)...)
			}
		}
	}
	Check(t, "testdata/api.txt", lines)
}

func short(p *types.Package) string { return path.Base(p.Path()) }

// describe gives each field and method of a struct a line of its own, as adding one breaks nothing.
func describe(object types.Object) []string {
	line := types.ObjectString(object, short)
	if constant, ok := object.(*types.Const); ok {
		return []string{line + " = " + constant.Val().String()}
	}
	named, _ := object.Type().(*types.Named)
	fields, isStruct := object.Type().Underlying().(*types.Struct)
	if _, isType := object.(*types.TypeName); !isType || named == nil {
		return []string{line}
	}
	lines := []string{line}
	if isStruct {
		lines[0] = fmt.Sprintf("type %s struct, comparable %v", types.TypeString(named, short), types.Comparable(named))
		for i := range fields.NumFields() {
			if f := fields.Field(i); f.Exported() {
				field := fmt.Sprintf("field %s.%s.%s %s %s", short(object.Pkg()), object.Name(), f.Name(), types.TypeString(f.Type(), short), fields.Tag(i))
				if f.Embedded() {
					field += "embedded"
				}
				lines = append(lines, strings.TrimSpace(field))
			}
		}
	}
	for method := range named.Methods() {
		if method.Exported() {
			lines = append(lines, types.ObjectString(method, short))
		}
	}
	return lines
}
