package runner

// batches is a list of stations with a value for each. Neighbors in it mostly have the same value, and
// then form a batch that is applied as one.
type batches[T comparable] struct {
	stations []int32
	list     []batch[T]
	last     T // the last batch's value
}

// batch holds the stations from its first up to the next batch's.
type batch[T comparable] struct {
	first int
	value T
}

func (b *batches[T]) add(v int32, value T) {
	if b.last != value || len(b.list) == 0 {
		b.list, b.last = append(b.list, batch[T]{len(b.stations), value}), value
	}
	b.stations = append(b.stations, v)
}

// of returns the stations of the i-th batch.
func (b *batches[T]) of(i int) []int32 {
	if i+1 < len(b.list) {
		return b.stations[b.list[i].first:b.list[i+1].first]
	}
	return b.stations[b.list[i].first:]
}

func (b *batches[T]) reset() { b.stations, b.list = b.stations[:0], b.list[:0] }
