package text

import "math"

// The limits on input. Each is far above real use, and bounds the time or memory that a damaged
// file can take.
const (
	MaxLine     = 16 << 20 // bytes in a line, or in a row that spans lines
	MaxCells    = 1 << 14  // cells in a row, as in a spreadsheet
	MaxNesting  = 100      // levels of JSON or XML
	MaxRows     = 1 << 28  // rows of a table
	MaxInMemory = 1 << 30  // bytes of a file that is read whole, or of an archive once unpacked

	maxIdle     = 1 << 22  // lines or records in a row that hold no data, in a pipe
	maxStreamed = 16 << 30 // bytes out of gzip or a pipe
	maxRatio    = 500      // unpacked bytes for each packed one,
	ratioGrace  = 64 << 20 // beyond this many
)

// IdleLimit returns how many lines or records in a row may hold no data. Only a pipe could go on so
// for ever.
func (in *Input) IdleLimit() int {
	if in.size > 0 {
		return math.MaxInt
	}
	return maxIdle
}

// CheckUnpacked refuses packed data that grows past limit, or far more than any positions do.
func CheckUnpacked(packed, unpacked, limit uint64) error {
	switch {
	case unpacked > limit:
		return Errorf(0, "the file unpacks to more than the limit of %d GiB", limit>>30)
	case unpacked > ratioGrace && unpacked/maxRatio > packed:
		return Errorf(0, "%d KiB of the file unpack to %d MiB, over the limit of %d times; if that is right, unpack it first",
			packed>>10, unpacked>>20, maxRatio)
	}
	return nil
}
