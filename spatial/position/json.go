package position

import (
	"bytes"
	"fmt"

	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/jsonwalk"
	"github.com/sinrsim/sinrsim/spatial/position/internal/records"
)

// readJSON reads GeoJSON, JSON records and JSON Lines.
func (rd *reading) readJSON(in *text.Input) error {
	data, err := in.All("JSON", text.MaxInMemory)
	if err != nil {
		return err
	}
	values, err := jsonwalk.Document(data)
	if fault, ok := err.(*text.Error); ok && in.Guessed() {
		fault.Cause += "; the file is not UTF-8, which may be the cause"
	}
	if err != nil {
		return err
	}
	if len(values) == 1 && bytes.Contains(data, []byte(`"Topology"`)) && string(values[0].Get("type")) == `"Topology"` {
		return text.Errorf(0, "this is TopoJSON, whose coordinates are encoded; %s", text.ToGeoJSON)
	}
	return rd.readRecords("JSON", data, values)
}

// readYAML reads the JSON that a YAML document stands for.
func (rd *reading) readYAML(in *text.Input) error {
	data, err := in.All("YAML", records.MaxYAML)
	if err == nil {
		data, err = records.FromYAML(withPlainSpaces(data))
	}
	if err != nil {
		return err
	}
	values, err := jsonwalk.Document(data)
	if err != nil {
		return err
	}
	return rd.readRecords("YAML", data, values)
}

func (rd *reading) readRecords(format string, data []byte, values []jsonwalk.Value) error {
	list, err := records.Find(values, rd.request)
	if err != nil {
		return err
	}
	rd.placeNoun = "record"
	rd.placeText = func(place int) string {
		if place > len(list.Records) {
			return fmt.Sprintf(": record %d", place)
		}
		return fmt.Sprintf(": line %d, record %d", jsonwalk.Line(data, list.Records[place-1]), place)
	}
	switch {
	case list.Err != nil:
		return list.Err
	case list.GeoJSON:
		rd.kind = "GeoJSON"
	case list.Path != "":
		rd.kind = format + " records in " + text.Quote(list.Path)
	default:
		rd.kind = format + " records"
	}
	rows := rd.newRows(list.Plan)
	if err := rows.read(list.Sample, list.Next); err != nil {
		return err
	}
	return rd.tellShapes(list.Shapes)
}
