package tiff

import (
	"bytes"
	"regexp"
)

// ScanImage writes the channels of a frame as pages in a row. Its old versions give their
// number in every description, and its new ones give such pages the same frame number.
var (
	severalChannels = regexp.MustCompile(`state\.acq\.numberOfChannelsSave *= *[2-9]`)
	frameNumber     = regexp.MustCompile(`^(frameNumbers|Frame Number) *= *\d+`)
)

// interleavesChannels reports whether the descriptions of the first two pages are ScanImage's
// for two channels.
func interleavesChannels(first, second []byte) bool {
	number := frameNumber.Find(first)
	return severalChannels.Match(first) || number != nil && bytes.Equal(number, frameNumber.Find(second))
}
