package simd

import "unsafe"

// BunchColumns returns how many columns a bunch has.
func BunchColumns(axes int) int { return BunchTerms + axes*(axes+1)*(axes+5)/6 }

func (t twin) bunch(a *BunchArgs) {
	columns := unsafe.Slice((*[BunchLanes]float32)(unsafe.Pointer(a.Columns)), BunchColumns(t.axes))
	var values, errors float64
	a.Whole, a.MinusWorst = 0, 0
	for lane := range BunchLanes {
		radius := columns[BunchRadius][lane] * a.Size
		var s [3]float32
		var square, across float32
		for axis := range t.axes {
			s[axis] = shortest(a.Center[axis]-columns[axis][lane]*a.Size, a.Period[axis])
			e := max(0, max(s[axis], -s[axis])+columns[BunchSide][lane]*a.Size+a.Overhang[axis])
			square, across = square+s[axis]*s[axis], across+e*(2*a.Period[axis]+e)
		}
		if reach := max(a.Apart*radius, radius+max(a.Plain, a.Weighted*columns[BunchStrength][lane])); !(reach*reach < square) {
			continue
		}
		g, r := t.sharpGain(&a.Law, square)*columns[BunchWeight][lane], 1/root(square)
		ratio, size, perSquare := radius*r, a.Size*r, a.Size/square
		seam := (a.Seam[0] + a.Seam[1]*ratio) * (across / square)
		bound := g * (a.Error[0]*size + a.Error[1]*ratio + (a.Error[2]+a.Error[3]*ratio)*(columns[BunchQuartic][lane]*(size*size)*(size*size)) + seam)
		if !(bound < a.Limit) {
			continue
		}
		u, next, value := [3]float32{s[0] * perSquare, s[1] * perSquare, s[2] * perSquare}, BunchTerms, float64(seam)+1
		for i := range t.axes {
			for j := range i + 1 {
				sum := columns[next][lane]
				for k := range j + 1 {
					sum += u[k] * columns[next+1+k][lane]
				}
				value, next = value+float64(u[i]*u[j]*sum), next+j+2
			}
		}
		values, errors = values+float64(g)*value, errors+float64(bound)
		a.Whole, a.MinusWorst = a.Whole|1<<lane, min(a.MinusWorst, -bound)
	}
	a.Sums[0], a.Sums[1] = float32(values), float32(errors)
}
