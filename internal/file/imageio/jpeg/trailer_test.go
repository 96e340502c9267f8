package jpeg

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

var (
	gainMap = progressive
	video   = []byte("\x00\x00\x00\x18ftypmp42 and its frames")
)

// phonePhoto returns a picture with an index of one further picture, which follows after a gap.
// The index ends with any more entries, of four words each.
func phonePhoto(order binary.ByteOrder, further, end []byte, more ...uint32) []byte {
	const gap, beforeEntries = "\x00\x00\x00", 4 + 4 + 26
	length := uint32(2*entryBytes + 4*len(more))
	size := uint32(len(progressive)) + beforeEntries + length
	index := []byte("MPF\x00II*\x00")
	if order == be {
		index = []byte("MPF\x00MM\x00*")
	}
	index = it.Must(binary.Append(index, order, struct {
		First                 uint32
		Count, Tag, Type      uint16
		Length, Offset, After uint32
		Entries               [8]uint32
	}{8, 1, tagPictures, 7, length, 26, 0, [8]uint32{0x30000, size, 0, 0, 0, uint32(len(further)), size + uint32(len(gap)) - 10, 0}}))
	index = it.Must(binary.Append(index, order, more))
	return slices.Concat(appendSegment([]byte{0xff, markerStart}, markerApp+2, index), progressive[2:], []byte(gap), further, end)
}

func TestTrailerStaysWhereTheIndexSays(t *testing.T) {
	for _, order := range []binary.ByteOrder{be, binary.LittleEndian} {
		out := it.Encode(Encode, it.Decode(Open, phonePhoto(order, gainMap, video)))
		base := bytes.Index(out, []byte(indexPrefix)) + len(indexPrefix)
		size, offset := order.Uint32(out[base+26+4:]), order.Uint32(out[base+26+entryBytes+8:])
		if !bytes.Equal(out[base+int(offset):], slices.Concat(gainMap, video)) || !bytes.HasPrefix(out[size-2:], []byte("\xff\xd9\x00\x00\x00\xff\xd8")) {
			t.Errorf("%v: the index has the size %d and the offset %d", order, size, offset)
		}
		t.Run(order.String(), func(t *testing.T) {
			if it.Said(t, "exiftool -b -MPImage2 in.jpg", out) != string(gainMap) {
				t.Error("exiftool finds no gain map")
			}
		})
	}
}

func TestEmptyEntryStaysInTheIndex(t *testing.T) {
	for _, class := range []uint32{0, classPreview} {
		m := it.Decode(Open, phonePhoto(be, gainMap, nil, class, 0, 0, 0))
		out := it.Encode(Encode, m) // which allows no warning of a preview
		_, index, found := bytes.Cut(out, []byte(indexPrefix))
		if !found || m.Meta.Dropped != nil {
			t.Fatalf("dropped %q", m.Meta.Dropped)
		}
		second, third := index[26+entryBytes:], index[26+2*entryBytes:]
		if !bytes.Equal(index[be.Uint32(second[entryOffset:]):], gainMap) {
			t.Error("the index does not lead to the gain map")
		}
		if offset := be.Uint32(third[entryOffset:]); offset != 0 {
			t.Errorf("the empty entry has the offset %d", offset)
		}
	}
}

func TestFalseIndexIsDropped(t *testing.T) {
	b := phonePhoto(be, gainMap, nil)
	m := it.Decode(Open, b[:len(b)-1])
	if out := it.Encode(Encode, m); bytes.Contains(out, []byte(indexPrefix)) || len(m.Meta.Dropped) != 1 {
		t.Errorf("dropped %q", m.Meta.Dropped)
	}
}

func TestLongXMPKeepsWhatIsSearchedInTheStandardPacket(t *testing.T) {
	bag := func(name string, n int) string {
		return fmt.Sprintf("<%s><rdf:Bag>%s</rdf:Bag></%[1]s>", name, strings.Repeat("<rdf:li>"+name+"</rdf:li>", n))
	}
	m := it.Picture(it.RGB8)
	m.Meta.XMP = []byte(strings.Replace(emptyPacket, `""/>`, `"" xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmlns:dc="http://purl.org/dc/elements/1.1/" `+
		`xmlns:photoshop="http://ns.adobe.com/photoshop/1.0/" xmp:Rating="4" photoshop:City="Oslo">`+
		bag("dc:subject", 1500)+bag("photoshop:DocumentAncestors", 900)+bag("photoshop:SupplementalCategories", 800)+"</rdf:Description>", 1))
	b := it.Encode(Encode, m)
	got := it.Decode(Open, b).Meta
	count := func(m raster.Meta, word string) int { return bytes.Count(m.XMP, []byte(word)) }
	if count(got, "Rating") != 1 || count(got, "Oslo") != 1 || count(got, "dc:subject") != 1502 || count(got, "Ancestors") != 0 {
		t.Errorf("the standard packet is %.600s", got.XMP)
	}
	JoinXMP(&got)
	for _, word := range []string{"Rating", "dc:subject", "Ancestors", "Categories"} {
		if count(got, word) != count(m.Meta, word) || slices.ContainsFunc(got.Private, isExtendedXMP) {
			t.Errorf("joined, it has %s %d times", word, count(got, word))
		}
	}
	said := it.Said(t, "exiftool -m -Rating -DocumentAncestors in.jpg", b)
	if !strings.Contains(said, ": 4") || strings.Count(said, "photoshop:DocumentAncestors") != 900 {
		t.Errorf("exiftool says %.300s", said)
	}
}
