package codec

import (
	"bytes"
	"encoding/binary"
)

// What Photoshop's image resources start with.
const (
	iptcResource         = "8BIM\x04\x04"
	channelNamesResource = "8BIM\x03\xee"
)

// IPTC returns the IPTC records among Photoshop's image resources, or nil.
func IPTC(resources []byte) []byte { return resource(resources, iptcResource) }

// NamesChannels reports whether Photoshop's image resources name extra channels, which
// are then its selections and spot colours.
func NamesChannels(resources []byte) bool { return resource(resources, channelNamesResource) != nil }

func resource(resources []byte, start string) []byte {
	for b := resources; len(b) > 6; {
		data := 6 + (int(b[6])+2)&^1 + 4 // after the type, a name padded to even length, and the size
		if data > len(b) {
			break
		}
		end := data + int(binary.BigEndian.Uint32(b[data-4:]))
		if end > len(b) {
			break
		}
		if bytes.HasPrefix(b, []byte(start)) {
			return b[data:end]
		}
		b = b[min(end+end%2, len(b)):]
	}
	return nil
}

// WithIPTC returns resources with the given IPTC records, unless it has its own.
func WithIPTC(resources, records []byte) []byte {
	if len(records) == 0 || IPTC(resources) != nil {
		return resources
	}
	head := binary.BigEndian.AppendUint32([]byte(iptcResource+"\x00\x00"), uint32(len(records)))
	return bytes.Join([][]byte{head, records, make([]byte, len(records)%2), resources}, nil)
}
