package lake

import "github.com/apache/arrow/go/v15/arrow/memory"

// Arrow v15 enlarges its null-level buffer by 64 bytes for every run of mixed nulls, and copies it
// each time: two thirds of the work of writing claims. The buffer always uses the default
// allocator, whatever the writer's properties say.
func init() { memory.DefaultAllocator = doublingAllocator{memory.NewGoAllocator()} }

// doublingAllocator leaves room to grow, as append does.
type doublingAllocator struct{ memory.Allocator }

func (a doublingAllocator) Reallocate(size int, b []byte) []byte {
	if size > cap(b) {
		grown := a.Allocate(max(size, 2*cap(b)))
		copy(grown, b)
		return grown[:size]
	}
	if size > len(b) {
		clear(b[len(b):size])
	}
	return b[:size]
}
