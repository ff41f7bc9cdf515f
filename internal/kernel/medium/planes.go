package medium

import "github.com/sinrsim/sinrsim/internal/spatial/kd"

// planes finds a tile's lanes that may be on a channel. It has a word for each of the channels' low 8 bits,
// with the lanes in which that is set.
type planes [8]uint64

func (p *planes) fill(channels *[kd.Lanes]int32) {
	for i := range 8 {
		of := func(row int) uint64 { return uint64(uint8(channels[8*row+i])) << (8 * row) }
		p[i] = of(0) | of(1) | of(2) | of(3) | of(4) | of(5) | of(6) | of(7)
	}
	// Each byte of the 8 words is a square of bits, which these steps transpose.
	swap := func(i, step int, mask uint64) {
		differ := (p[i]>>step ^ p[i+step]) & mask
		p[i], p[i+step] = p[i]^differ<<step, p[i+step]^differ
	}
	for i := range 4 {
		swap(i, 4, 0x0f0f0f0f0f0f0f0f)
	}
	for i := range 4 {
		swap(i&1|i&2<<1, 2, 0x3333333333333333)
	}
	for i := range 4 {
		swap(2*i, 1, 0x5555555555555555)
	}
}

// fillBySeat is fill for the channels of some seats. A lane that has no seat gets any.
func (p *planes) fillBySeat(channels []int32, seats *[kd.Lanes]int32) {
	var own [kd.Lanes]int32
	for lane, seat := range seats {
		own[lane] = channels[max(seat, 0)]
	}
	p.fill(&own)
}

func (p *planes) lanesOf(channel int32) uint64 {
	differ := func(bit int) uint64 { return p[bit] ^ uint64(int64(channel)<<(63-bit)>>63) }
	return ^(differ(0) | differ(1) | differ(2) | differ(3) | differ(4) | differ(5) | differ(6) | differ(7))
}
