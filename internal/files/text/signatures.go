package text

import "bytes"

// unreadable lists the signatures of files that people may mistake for readable ones.
var unreadable = []struct{ signature, advice string }{
	{"\xd0\xcf\x11\xe0", "an old .xls or a password-protected workbook; save it as plain .xlsx or CSV"},
	{"\x1f\x8b", "packed with gzip twice; unpack it first"},
	{"BZh91AY", "packed with bzip2; unpack it first"},
	{"\xfd7zXZ", "packed with xz; unpack it first"},
	{"\x28\xb5\x2f\xfd", "packed with zstd; unpack it first"},
	{"7z\xbc\xaf", "a 7-Zip archive; unpack it first"},
	{"Rar!\x1a", "a RAR archive; unpack it first"},
	{"\x00\x00\x27\x0a", "a shapefile; " + ToGeoJSON},
	{"SQLite format 3\x00", "an SQLite database or a GeoPackage; export a table as CSV, or " + ToGeoJSON},
	{"MATLAB 5.0 MAT", matlabAdvice},
	{"MATLAB 7.3 MAT", matlabAdvice},
	{"PAR1\x15", "a Parquet file; convert it with pandas.read_parquet(FILE).to_csv(OUT)"},
	{"ARROW1\x00", "an Arrow or Feather file; convert it with pandas.read_feather(FILE).to_csv(OUT)"},
	{"\x89HDF\r\n", "an HDF5 or NetCDF file; save its array with numpy.savetxt"},
	{"\x80\x04\x95", pickleAdvice},
	{"\x80\x05\x95", pickleAdvice},
	{"X\n\x00\x00\x00", rAdvice},
	{"RDX2\n", rAdvice},
	{"RDX3\n", rAdvice},
	{"%PDF-", "a PDF document; export the data as CSV"},
	{`{\rtf`, "a document in rich text; save it as plain text"},
}

const (
	// ToGeoJSON says how to convert the files of map programs.
	ToGeoJSON = "convert it in QGIS, or with ogr2ogr -t_srs EPSG:4326 OUT.geojson FILE"

	matlabAdvice = "a MATLAB .mat file; load it there and save the table with writematrix or writetable"
	pickleAdvice = "a Python pickle; load it there and save the table with to_csv or numpy.savetxt"
	rAdvice      = "a file of R data; load it there and save the table with write.csv"
)

func refuseKnown(start []byte) error {
	for _, kind := range unreadable {
		if bytes.HasPrefix(start, []byte(kind.signature)) {
			return Errorf(0, "this is %s", kind.advice)
		}
	}
	if len(start) > 32 && start[0]&0x7f == 3 && start[2]-1 < 12 && start[3]-1 < 31 && start[12] == 0 && start[13] == 0 {
		return Errorf(0, "this is a dBASE table, such as a shapefile's; save it as CSV, or take the .shp and %s", ToGeoJSON)
	}
	if len(start) > 262 && string(start[257:262]) == "ustar" && bytes.IndexByte(start[:257], 0) >= 0 {
		return Errorf(0, "this is a tar archive; unpack it first")
	}
	return nil
}
