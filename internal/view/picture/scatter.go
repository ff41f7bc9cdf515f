package picture

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// maxShapes is the most stations that a panel draws one by one.
const maxShapes = 3000

// scatter is a set of stations within a frame.
type scatter struct {
	frame
	stations []int
	place    func(station int) vg.Point
}

func (s scatter) isBinned() bool { return len(s.stations) > maxShapes }

// spacing estimates the distance between neighbors, from the part of the frame that they occupy.
func (s scatter) spacing() vg.Length {
	n := vg.Length(max(len(s.stations), 1))
	cell := max(3*vg.Length(math.Sqrt(float64(s.Size().X*s.Size().Y/n))), 2)
	columns := int(s.Size().X/cell) + 1
	occupied := make([]bool, columns*(int(s.Size().Y/cell)+1))
	var area vg.Length
	for _, i := range s.stations {
		at := s.place(i).Sub(s.Min)
		if k := int(at.Y/cell)*columns + int(at.X/cell); k >= 0 && k < len(occupied) && !occupied[k] {
			occupied[k] = true
			area += cell * cell
		}
	}
	return vg.Length(math.Sqrt(float64(area / n)))
}

func (s scatter) radius() vg.Length { return min(max(0.42*s.spacing(), 1.1), 3.6) }

func (s scatter) draw(c draw.Canvas, paint func(station int) color.NRGBA) {
	if s.isBinned() {
		c.DrawImage(s.Rectangle, s.image(paint))
		return
	}
	// A file's order often follows the geometry, and would decide which colors end up on top.
	r := s.radius()
	for _, i := range shuffled(s.stations) {
		dot(paint(i))(c, s.place(i), r)
	}
}

func shuffled(stations []int) []int {
	order := slices.Clone(stations)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(order), func(a, b int) { order[a], order[b] = order[b], order[a] })
	return order
}

// image gives each pixel the paint of its nearest station, if one is close. Unlike a mean, that shows
// only colors which stations have, each in about its true share.
func (s scatter) image(paint func(station int) color.NRGBA) *image.NRGBA {
	w, h := s.pixels()
	reach := min(max(s.spacing().Dots(dpi), 1.5), 5)
	nearest := slices.Repeat([]float32{float32(reach * reach)}, w*h)
	owner := slices.Repeat([]int32{-1}, w*h)
	size := s.Size()
	for _, i := range s.stations {
		at := s.place(i)
		x := float64((at.X-s.Min.X)/size.X)*float64(w) - 0.5
		y := float64((s.Max.Y-at.Y)/size.Y)*float64(h) - 0.5
		for row := max(int(y-reach+1), 0); row <= min(int(y+reach), h-1); row++ {
			for col := max(int(x-reach+1), 0); col <= min(int(x+reach), w-1); col++ {
				dx, dy := float64(col)-x, float64(row)-y
				if d, k := float32(dx*dx+dy*dy), row*w+col; d < nearest[k] {
					nearest[k], owner[k] = d, int32(i)
				}
			}
		}
	}
	img := image.NewNRGBA(image.Rect(0, 0, w, h))
	for k, i := range owner {
		pixel := white
		if i >= 0 {
			pixel = paint(int(i))
		}
		img.SetNRGBA(k%w, k/w, pixel)
	}
	return img
}

// sample picks one station at random from each square of the given side. It returns the way to find
// the pick of a station's square.
func (s scatter) sample(side vg.Length) func(station int) int {
	random := rand.New(rand.NewPCG(1, 1))
	columns := int(s.Size().X/side) + 1
	seen := make([]int, columns*(int(s.Size().Y/side)+1))
	picked := make([]int, len(seen))
	square := func(station int) int {
		at := s.place(station).Sub(s.Min)
		return min(max(int(at.Y/side)*columns+int(at.X/side), 0), len(seen)-1)
	}
	for _, i := range s.stations {
		k := square(i)
		if seen[k]++; random.IntN(seen[k]) == 0 {
			picked[k] = i
		}
	}
	return func(station int) int { return picked[square(station)] }
}

// drawMarks puts a mark on some stations, but only one on those that share a spot.
func (s scatter) drawMarks(c draw.Canvas, stations []int, m mark, r vg.Length) {
	taken := map[[2]int]bool{}
	for _, i := range stations {
		at := s.place(i)
		if spot := [2]int{int(2 * at.X), int(2 * at.Y)}; !taken[spot] {
			taken[spot] = true
			m(c, at, r)
		}
	}
}

// drawNames writes ids beside some stations, where they cover no station and no earlier id.
func (s scatter) drawNames(c draw.Canvas, stations []int, id func(int) string, r vg.Length) {
	style := aligned(lettering(7, ink), draw.XLeft, draw.YCenter)
	var taken []vg.Rectangle
	if len(s.stations) <= maxNamed {
		for _, i := range s.stations {
			at := s.place(i)
			taken = append(taken, box(at.X-r, at.Y-r, at.X+r, at.Y+r))
		}
	}
	for _, i := range stations {
		name, at := nameOf(id, i), s.place(i)
		width, gap := style.Width(name), r+2.5
		shifts := []vg.Point{{X: -width / 2, Y: gap + 4}, {X: -width / 2, Y: -gap - 4}}
		if s.y.label != "" { // on a line, the sides belong to the neighbors
			shifts = append([]vg.Point{{X: gap}, {X: -gap - width}}, shifts...)
		}
		for _, shift := range shifts {
			start := at.Add(shift)
			room := box(start.X, start.Y-3.5, start.X+width, start.Y+3.5)
			overlaps := func(other vg.Rectangle) bool {
				return room.Min.X < other.Max.X && other.Min.X < room.Max.X && room.Min.Y < other.Max.Y && other.Min.Y < room.Max.Y
			}
			within := draw.Canvas{Rectangle: s.Rectangle}
			if within.Contains(room.Min) && within.Contains(room.Max) && !slices.ContainsFunc(taken, overlaps) {
				taken = append(taken, room)
				if len(s.stations) > maxNamed {
					fill(c, white, room)
				}
				c.FillText(style, start.Add(vg.Point{Y: 0.8}), name)
				break
			}
		}
	}
}
