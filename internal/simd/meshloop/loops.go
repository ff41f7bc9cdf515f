// Package meshloop holds the inner loops of the particle-mesh among the benchmarks' peers. They come
// from the kernel's own generator, so that both are compared on the same instruction sets.
// Lengths are in cells of the mesh, and α is 3.
package meshloop

import "github.com/sinrsim/sinrsim/internal/simd"

// Overrun is how many entries beyond Len a filter may work out.
const Overrun = 128

// FilterArgs asks for Out[i] = Σ Weight·In[i+Offset] over the taps, for each i below Len.
type FilterArgs struct {
	In, Out       *float32
	Taps          *Tap
	Len, TapCount int // both at least 1
}

// Tap is one term of a filter.
type Tap struct {
	Offset int
	Weight float32
}

// DecideArgs asks for the verdicts of some blocks in one row of cells. With s the squared distance to
// a sender, but at most Edge, a listener's total is Base, plus the mesh's value at its place, plus
// Σ (s^-1.5 + Smooth[0]·s + Smooth[1]·s²). It hears the nearest if that one's gain is over half of it.
type DecideArgs struct {
	Blocks     *Block
	BlockCount int      // at least 1
	Places     *float32 // for each block, all x and then all y, which is from 0 to 1
	Heard      *int32   // gets a sender's Name less 1, or -1
	Stride     int      // from one row of nodes to the next
	Edge       float32
	Smooth     [2]float32
}

// Block is two halves of Lanes listeners each, and the senders near them.
type Block struct {
	Senders     *Sender
	SenderCount int
	// Each half lies within a cell of its Middle. Its Nodes are the first of 4 rows of 5, and hold
	// a 36th of their B-splines' coefficients.
	Nodes  [2]*float32
	Middle [2]float32
	Base   float32
}

// Sender has a positive Name.
type Sender struct {
	X, Y float32
	Name int32
}

// Loops are the loops of one instruction set.
type Loops struct {
	Filter func(*FilterArgs)
	Decide func(*DecideArgs)
	Lanes  int
}

// For returns the loops of an instruction set.
func For(isa simd.ISA) Loops {
	if isa == simd.Off {
		return Loops{filter, decide, twinLanes}
	}
	return assembly[isa.String()]
}
