package simd

// SetTile gives the i-th tile its size and its shift.
func (j *JoinArgs) SetTile(i int, size, x, y, z float32) {
	const n = Siblings
	at := uint(i) % n
	j.Size[at], j.Shift[at], j.Shift[n+at], j.Shift[2*n+at] = size, x, y, z
}

// SetSums gives the i-th tile the sums of its fold.
func (j *JoinArgs) SetSums(i int, sums *Sums, axes int) {
	const n = Siblings
	to := (*[14*n + 1]float32)(j.Sums[uint(i)%n:])
	to[0], to[n], to[2*n], to[3*n], to[4*n] = sums[0], sums[1], sums[2], sums[3], sums[4]
	to[5*n], to[6*n], to[7*n], to[8*n], to[10*n], to[11*n] = sums[5], sums[6], sums[7], sums[8], sums[10], sums[11]
	if axes == 3 {
		to[12*n], to[13*n], to[14*n] = sums[12], sums[13], sums[14]
	}
}

// Result copies the i-th tile's polynomials.
func (j *JoinArgs) Result(to *Polynomials, i, axes int) {
	const n = Siblings
	v, e := &to.Far, &to.Error
	far, bound := (*[15*n + 1]float32)(j.Fars[uint(i)%n:]), (*[15*n + 1]float32)(j.Errors[uint(i)%n:])
	v[0], v[1], v[2], v[3], v[4], v[5] = far[0], far[n], far[2*n], far[3*n], far[4*n], far[5*n]
	v[10], v[11], v[13] = far[10*n], far[11*n], far[13*n]
	e[0], e[1], e[2], e[3], e[4], e[5] = bound[0], bound[n], bound[2*n], bound[3*n], bound[4*n], bound[5*n]
	e[10], e[11], e[13] = bound[10*n], bound[11*n], bound[13*n]
	if axes == 2 {
		v[14], v[15] = far[14*n], far[15*n]
	} else {
		v[6], v[7], v[8], v[9], v[12] = far[6*n], far[7*n], far[8*n], far[9*n], far[12*n]
		e[6], e[7], e[8], e[9], e[12] = bound[6*n], bound[7*n], bound[8*n], bound[9*n], bound[12*n]
	}
}
