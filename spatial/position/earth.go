package position

import (
	"math"

	"github.com/sinrsim/sinrsim/spatial"
)

// The WGS84 ellipsoid.
const (
	equatorRadius       = 6378137.0 // meters
	flattening          = 1 / 298.257223563
	eccentricitySquared = flattening * (2 - flattening)
	meanRadius          = equatorRadius * (1 - flattening/3)
)

// sincosDegrees is exact at right angles, so that longitudes 180 and -180 are one place, as are
// all longitudes at a pole.
func sincosDegrees(degrees float64) (sin, cos float64) {
	quarters := math.Round(degrees / 90)
	sin, cos = math.Sincos((degrees - float64(90*quarters)) * (math.Pi / 180))
	for range int(quarters) & 3 {
		sin, cos = cos, -sin
	}
	return sin, cos
}

// onEllipsoid returns Earth-centered, Earth-fixed coordinates in meters.
func onEllipsoid(lat, lon []float64) spatial.Points {
	p := spatial.NewPoints(len(lat), 3)
	for i := range lat {
		sinLat, cosLat := sincosDegrees(lat[i])
		sinLon, cosLon := sincosDegrees(lon[i])
		normal := equatorRadius / math.Sqrt(1-float64(eccentricitySquared*sinLat*sinLat))
		p.Set(i, spatial.Point{
			normal * cosLat * cosLon,
			normal * cosLat * sinLon,
			normal * (1 - eccentricitySquared) * sinLat,
		})
	}
	return p
}

// degreesOf returns the latitude and longitude of a point on or very near the ellipsoid.
func degreesOf(at spatial.Point) (lat, lon float64) {
	lat = math.Atan2(at[2], (1-eccentricitySquared)*math.Hypot(at[0], at[1]))
	return lat * 180 / math.Pi, math.Atan2(at[1], at[0]) * 180 / math.Pi
}

// Flat returns positions to draw. For a geographic file they are meters east and north on an
// azimuthal equidistant map about the stations' center, which has no seam at the date line or at a
// pole. For any other file they are Points.
func (f *File) Flat() spatial.Points { return f.Flatten(f.Points) }

// Flatten puts other points in the file's units on the map of Flat, such as the stations after a move.
func (f *File) Flatten(points spatial.Points) spatial.Points {
	if !f.Geographic {
		return points
	}
	var sum spatial.Point
	for a, axis := range f.Points.Axes() {
		for _, x := range axis {
			sum[a] += x
		}
	}
	lat, lon := degreesOf(sum)
	center := onEllipsoid([]float64{lat}, []float64{lon}).At(0)
	sinLat, cosLat := sincosDegrees(lat)
	sinLon, cosLon := sincosDegrees(lon)

	flat := spatial.NewPoints(points.Len(), 2)
	for i := range flat.X {
		at := points.At(i)
		dx, dy, dz := at[0]-center[0], at[1]-center[1], at[2]-center[2]
		east := cosLon*dy - sinLon*dx
		north := cosLat*dz - sinLat*(cosLon*dx+sinLon*dy)
		up := sinLat*dz + cosLat*(cosLon*dx+sinLon*dy)
		across := math.Hypot(east, north)
		arc := meanRadius * math.Atan2(across, meanRadius+up)
		if across == 0 {
			flat.X[i] = arc // the center or its antipode
			continue
		}
		flat.X[i], flat.Y[i] = east*arc/across, north*arc/across
	}
	return flat
}
