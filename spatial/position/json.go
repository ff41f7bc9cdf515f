package position

import (
	"fmt"

	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/jsonwalk"
	"github.com/sinrsim/sinrsim/spatial/position/internal/records"
)

// readJSON reads GeoJSON, JSON records and JSON Lines.
func (rd *reading) readJSON(in *text.Input) error {
	data, err := in.All()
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
		rd.kind = "JSON records in " + text.Quote(list.Path)
	default:
		rd.kind = "JSON records"
	}
	rows := rd.newRows(list.Plan)
	if err := rows.read(list.Sample, list.Next); err != nil {
		return err
	}
	switch {
	case list.Shapes > 0 && rd.stations.len() == 0:
		return text.Errorf(0, "the file has no stations: it holds lines or polygons, and only points are read")
	case list.Shapes > 0 && rd.stations.skipped.count > 0:
		rd.warn("only points are read, and %s had another geometry", plural(list.Shapes, "record"))
	}
	return nil
}
