package position

import (
	"archive/zip"
	"bytes"
	"cmp"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/nodes"
	"github.com/sinrsim/sinrsim/spatial/position/internal/xlsx"
)

// openArchive holds a zip archive to the limits before it is unpacked.
func openArchive(data []byte) (*zip.Reader, error) {
	room.Take(bytes.Count(data, []byte("PK\x01\x02")), 400) // for the entries of its directory
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, xlsx.Damaged(err)
	}
	var size uint64
	for _, part := range archive.File {
		size += min(part.UncompressedSize64, text.MaxInMemory+1) // archive/zip holds a part to this size
	}
	return archive, text.CheckUnpacked(uint64(len(data)), size, text.MaxInMemory)
}

func findPart(archive *zip.Reader, suffix string) *zip.File {
	for _, part := range archive.File {
		if strings.HasSuffix(strings.ToLower(part.Name), suffix) {
			return part
		}
	}
	return nil
}

// readOtherArchive reads a KMZ, and says what any other archive is.
func (rd *reading) readOtherArchive(archive *zip.Reader) error {
	if part := cmp.Or(findPart(archive, "doc.kml"), findPart(archive, ".kml")); part != nil && rd.format != "xlsx" {
		content, err := part.Open()
		if err != nil {
			return err
		}
		defer content.Close()
		in, err := text.Plain(content)
		if err != nil {
			return err
		}
		rd.notes = append(rd.notes, "from "+text.Quote(part.Name)+" in the archive")
		return rd.readNodes(in, "XML", nodes.FromXML)
	}
	for _, kind := range []struct{ part, advice string }{
		{".shp", "a zipped shapefile; unpack it, and " + text.ToGeoJSON},
		{".npy", "a .npz archive; save the one array with numpy.save or numpy.savetxt"},
		{"content.xml", "an OpenDocument file; save it as .xlsx or CSV"},
		{"workbook.bin", "a binary .xlsb workbook; save it as .xlsx or CSV"},
		{".iwa", "a Numbers document; export it as .xlsx or CSV"},
	} {
		if findPart(archive, kind.part) != nil {
			return text.Errorf(0, "this is %s", kind.advice)
		}
	}
	return text.Errorf(0, "this is a zip archive but not an .xlsx workbook; unpack it, or save it as .xlsx or CSV")
}
