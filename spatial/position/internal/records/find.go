package records

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
	"github.com/sinrsim/sinrsim/spatial/position/internal/jsonwalk"
)

// The search for lists stops at these bounds, which keeps it linear in the size of the document.
const (
	maxDepth = 8
	maxKeys  = 200 // distinct members followed from one level
	maxLists = 2000
)

var notPositions = []string{"edges", "links", "arcs", "bbox", "bounds", "adjacency"}

type finder struct {
	request columns.Request
	system  []byte // a projected coordinate system that the document declares
	lists   []*List
}

// Find returns the list that holds the stations: of those that name their coordinates, the one
// with the most positions.
func Find(values []jsonwalk.Value, r columns.Request) (*List, error) {
	if len(values) == 0 {
		return nil, text.Errorf(0, "the file has no stations: it is empty or holds only comments")
	}
	f := &finder{request: r}
	if crs := values[0].Get("crs"); crs.IsObject() && !columns.DegreeSystems().Match(crs) {
		f.system = crs
		if name := crs.Get("properties").Get("name"); name != nil {
			f.system = name.Text()
		}
	}
	if len(values) > 1 && !(values[0].IsArray() && values[0].First().IsObject()) { // JSON Lines
		if l := f.consider(&List{Records: values}, nil); l == nil || l.Err != nil || l.nested {
			f.search("", values, nil, 0)
		}
	} else {
		f.search("", values, nil, 0)
		// A document without any list may itself be one record.
		hasList := slices.ContainsFunc(f.lists, func(l *List) bool { return l.Err == nil || l.keys == nil })
		if values[0].IsObject() && r.From == "" && !hasList && values[0].Get("features") == nil {
			f.consider(&List{Records: values}, nil)
		}
	}
	return f.best()
}

// search looks for lists at and below the containers that share a path.
func (f *finder) search(path string, containers []jsonwalk.Value, header jsonwalk.Value, depth int) {
	if depth > maxDepth || len(f.lists) > maxLists {
		return
	}
	list := &List{Path: path}
	if len(containers) == 1 && containers[0].IsObject() && list.planColumns(containers[0], f.request) {
		f.lists = append(f.lists, list)
		return
	}
	objects := containers
	if containers[0].IsArray() {
		for _, array := range containers {
			for _, item := range array.Items() {
				list.Records = room.Append(list.Records, item)
			}
		}
		if f.consider(list, header) != nil && (list.Err == nil || list.GeoJSON) && !list.nested && f.request.From == "" {
			return
		}
		objects = list.Records
	} else if len(containers) == 1 && list.takeMembers(containers[0]) {
		if f.consider(list, nil) != nil && len(list.Records) > maxKeys {
			return
		}
	}

	var keys []string
	below := map[string][]jsonwalk.Value{}
	for _, object := range objects {
		for key, member := range object.Items() {
			if key == nil || len(key) > maxName || member.IsScalar() || len(keys) == maxKeys && below[string(key)] == nil {
				continue
			}
			if below[string(key)] == nil {
				keys = append(keys, string(key))
			}
			below[string(key)] = room.Append(below[string(key)], member)
		}
	}
	header = nil
	if len(objects) == 1 && below["columns"] != nil {
		header = below["columns"][0]
	}
	for _, key := range keys {
		if !slices.Contains(notPositions, strings.ToLower(key)) && (key != "coordinates" || !isGeometry(objects[0])) {
			f.search(strings.TrimPrefix(path+"."+key, "."), below[key], header, depth+1)
		}
	}
}

func isGeometry(v jsonwalk.Value) bool {
	kind := v.Get("type").Text()
	return bytes.HasSuffix(kind, []byte("Point")) || bytes.HasSuffix(kind, []byte("Polygon")) || bytes.HasSuffix(kind, []byte("LineString"))
}

// takeMembers makes records of an object's members, if they are all objects or all arrays of scalars.
func (l *List) takeMembers(object jsonwalk.Value) bool {
	for key, member := range object.Items() {
		if member.Text() != nil && (member.IsScalar() || member.IsArray() && !member.First().IsScalar() || len(l.Records) > 0 && l.Records[0].Text() != nil && member[0] != l.Records[0][0]) {
			return false
		}
		l.keys, l.Records = room.Append(l.keys, key), room.Append(l.Records, member)
	}
	return len(l.Records) > 0
}

// consider plans a list whose records are objects or flat arrays, and returns nil for any other.
func (f *finder) consider(l *List, header jsonwalk.Value) *List {
	at := slices.IndexFunc(l.Records, func(v jsonwalk.Value) bool { return v.Text() != nil })
	switch {
	case at < 0:
		return nil
	case l.Records[at].IsObject():
		l.planObjects(f.system != nil, f.request)
	case l.Records[at].IsArray() && l.Records[at].First().IsScalar():
		l.planArrays(header, f.request)
	default:
		return nil
	}
	f.lists = append(f.lists, l)
	return l
}

func (f *finder) best() (*List, error) {
	lists, from := f.lists, f.request.From
	if from != "" {
		lists = slices.DeleteFunc(slices.Clone(lists), func(l *List) bool { return !strings.HasSuffix(strings.ToLower("."+l.Path), strings.ToLower("."+from)) })
		if len(lists) == 0 {
			return nil, text.Errorf(0, "--columns from=%s: the document has no such list of records", from)
		}
	}
	if len(lists) == 0 {
		return nil, text.Errorf(0, "the file has no stations: found no list of records in it")
	}
	rank := func(l *List) int {
		switch {
		case l.Err != nil:
			return 2
		case !l.Plan.Named:
			return 1
		}
		return 0
	}
	slices.SortStableFunc(lists, func(a, b *List) int {
		return cmp.Or(rank(a)-rank(b), b.weight-a.weight, len(b.Records)-len(a.Records), len(b.Path)-len(a.Path))
	})
	best := lists[0]
	if best.Err != nil {
		return best, nil
	}
	for _, other := range lists[1:] {
		related := strings.HasPrefix(best.Path+".", other.Path+".") || strings.HasPrefix(other.Path, best.Path+".") || other.Path == "" || best.Path == ""
		switch {
		case rank(other) != rank(best) || related && other.keys != nil || best.keys != nil && related:
			continue
		case rank(best) == 1:
			return nil, text.Errorf(0, "both %s and %s could be the positions; choose with --columns from=NAME", text.Quote(best.Path), text.Quote(other.Path))
		}
		best.Plan.Warnings = append(best.Plan.Warnings,
			fmt.Sprintf("took the list %s, which has the most positions; for %s give --columns from=NAME", text.Quote(best.Path), text.Quote(other.Path)))
		break
	}
	if best.GeoJSON && f.system != nil {
		best.Plan.Warnings = append(best.Plan.Warnings,
			fmt.Sprintf("the points are in the coordinate system %s and are read as x and y, in its units and with its distortion", text.Quote(f.system)))
	}
	return best, nil
}
