package replay

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"
)

// maxExactStations is the largest network whose coordinates a page holds in full. Beyond it they are
// float32 offsets, good to 10^-7 of the layout's width, which halves the page.
const maxExactStations = 100_000

// column is a number for each station: Origin plus a little-endian float of so many Bytes.
type column struct {
	Origin float64 `json:"origin"`
	Bytes  int     `json:"bytes"`
	Packed string  `json:"packed"`
}

func exactColumn[T int64 | float64](values []T) column {
	raw := make([]byte, 0, 8*len(values))
	for _, v := range values {
		raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(float64(v)))
	}
	return column{0, 8, pack(raw)}
}

func coordinateColumn(values []float64) column {
	origin := slices.Min(values)
	if len(values) <= maxExactStations || slices.Max(values)-origin > math.MaxFloat32 {
		return exactColumn(values)
	}
	raw := make([]byte, 0, 4*len(values))
	for _, v := range values {
		raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(float32(v-origin)))
	}
	return column{origin, 4, pack(raw)}
}

func packStrings(texts []string) string {
	raw, _ := json.Marshal(texts) // strings always encode
	return pack(raw)
}

// pack returns raw as gzip in base64. Writing to memory cannot fail.
func pack(raw []byte) string {
	var packed bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	zip.Write(raw)
	zip.Close()
	return base64.StdEncoding.EncodeToString(packed.Bytes())
}
