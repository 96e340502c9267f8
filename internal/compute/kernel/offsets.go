package kernel

// Offsets is a list of positions in a slice. It keeps the greatest, so that a
// kernel checks them all with one comparison. The zero value is empty.
type Offsets struct {
	list     []int32
	greatest int
}

// Set replaces the offsets with a copy of list. It panics if one is negative.
func (o *Offsets) Set(list []int32) {
	var greatest uint32 // a negative offset is greater than any other here
	for _, at := range list {
		greatest = max(greatest, uint32(at))
	}
	require(int32(greatest) >= 0, "kernel: negative offset")
	o.list, o.greatest = append(o.list[:0], list...), int(greatest)
}

// fit reports whether there are offsets, and s has n values from each.
func (o *Offsets) fit(s []float32, n int) bool { return len(o.list) > 0 && o.greatest <= len(s)-n }
