package dng

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	dt "github.com/denoise/denoise/internal/file/imageio/dng/dngtest"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	makerNote   = "a maker's note with offsets"
	privateData = "private data with offsets"
	xmp         = "<x:xmpmeta/>"
)

// furnished returns a file with much beside its raw image.
func furnished(s dt.Shot) dt.File {
	digest := dt.Bytes(make([]float64, 16)...)
	s.Nested = true
	s.Tags = s.Tags.With(dt.Tags{tagNoiseProfile: dt.Doubles(1e-3, 1e-6), tagNoiseReductionApplied: dt.Fractions(0)})
	s.FirstTags = dt.Tags{
		tagPrivateData: dt.Blob(privateData), tagXMP: dt.Blob(xmp), tagHistory: dt.Text("Converted"),
		tagDigest: digest, tagNewDigest: digest, tagRawDataID: digest, tagNoiseProfile: dt.Doubles(1e-3, 1e-6),
	}
	f := s.File()
	f.EXIF = dt.Tags{tagMakerNote: dt.Blob(makerNote)}
	return f
}

func TestAllElseStaysWhereItIs(t *testing.T) {
	const trailer = "what some program has appended"
	for name, storage := range storages {
		for _, last := range []bool{false, true} {
			s := shot(storage)
			f := furnished(s)
			f.DirectoriesLast, f.Padding = last, 10
			in := append(f.Bytes(), trailer...)
			out := rewritten(in)
			near(t, it.Values(stored(out)), times(s.Samples, 16), 0)
			for _, part := range []string{makerNote, privateData, xmp, dt.PreviewPixels, trailer} {
				if at := bytes.Index(in, []byte(part)); !bytes.HasPrefix(out[at:], []byte(part)) || bytes.Count(out, []byte(part)) != 1 {
					t.Errorf("%s: %q has moved", name, part)
				}
			}
			before, after := treeOf(in).first, treeOf(out).first
			for _, tag := range []uint16{tagPrivateData, tagXMP, tagEXIF} {
				if after.Find(tag).Offset() != before.Find(tag).Offset() {
					t.Errorf("%s: the tag %d points elsewhere", name, tag)
				}
			}
			if !slices.Equal(after.segments(), before.segments()) {
				t.Errorf("%s: the preview is elsewhere", name)
			}
		}
	}
}

func TestNothingStaleIsLeft(t *testing.T) {
	for _, d := range treeOf(rewritten(furnished(tagged(nil)).Bytes())).all {
		for _, tag := range []uint16{tagDigest, tagNewDigest, tagRawDataID, tagNoiseProfile, tagNoiseReductionApplied} {
			if d.Find(tag) != nil {
				t.Errorf("the tag %d is still there", tag)
			}
		}
	}
}

func TestTheRoomOfTheOldSamplesIsUsedAgain(t *testing.T) {
	for _, compression := range []int{dt.Plain, dt.LosslessJPEG} {
		s := dt.Mosaic(1024, 1024, 40)
		s.Compression, s.Tile = compression, [2]int{64, 64}
		f := furnished(s)
		f.Padding = 100
		tight := len(rewritten(f.Bytes()))
		if most := 2*len(s.Samples) + 1<<13; tight > most {
			t.Errorf("compression %d: %d bytes, want at most %d", compression, tight, most)
		}
		// With the directories in the way, the waste is less than a tile of sixteen.
		f.DirectoriesLast = true
		if got := len(rewritten(f.Bytes())); got > tight+tight/16 {
			t.Errorf("compression %d: %d bytes, and %d with the directories first", compression, got, tight)
		}
	}
}

func TestNoOldSampleIsLeftBehind(t *testing.T) {
	f := furnished(shot(storages["lossless tiles"]))
	f.DirectoriesLast = true
	out, _ := it.Rewritten(Open, f.Bytes(), "", func(m *raster.Image) { clear(m.Pix) })
	for i, tile := range f.Below[0].Segments {
		if bytes.Contains(out, tile) {
			t.Errorf("tile %d is", i)
		}
	}
}

func TestTheHistoryTellsOurFiles(t *testing.T) {
	isOurs := func(b []byte) bool { return IsOurs(io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))) }
	in := furnished(tagged(nil)).Bytes()
	out := rewritten(in)
	if history := string(treeOf(out).first.Bytes(tagHistory)); isOurs(in) || !isOurs(out) || history != "Converted\nRewritten by denoise\x00" {
		t.Errorf("the history is %q", history)
	}
}

func TestTheFirstVersionBecomesTheSecond(t *testing.T) {
	for given, want := range map[float64]string{0: "\x01\x01\x00\x00", 4: "\x01\x04\x00\x00"} {
		s := shot(func(s *dt.Shot) { s.FirstTags = dt.Tags{tagVersion: dt.Bytes(1, given, 0, 0)} })
		if got := string(treeOf(rewritten(s.File().Bytes())).first.Bytes(tagVersion)); got != want {
			t.Errorf("1.%v becomes %q", given, got)
		}
	}
}

func TestWhatIsLostOrLeftNoisyIsTold(t *testing.T) {
	for want, edit := range map[string]func(*dt.File){
		"content credentials": func(f *dt.File) { f.Tags[tagCredentials] = dt.Blob("a signature") },
		"only the first":      func(f *dt.File) { f.Below = append(f.Below, f.Below[0]) },
		"enhanced image": func(f *dt.File) {
			f.Below = append(f.Below, tagged(dt.Tags{tagSubfileType: dt.Longs(enhancedImage)}).File().Image)
		},
	} {
		f := furnished(tagged(nil))
		edit(&f)
		out, warnings := it.Rewritten(Open, f.Bytes(), "", nil)
		if after := treeOf(out); !strings.Contains(warnings, want) || len(after.all) != 1+len(f.Below) || after.first.Find(tagCredentials) != nil {
			t.Errorf("warnings %q, want %q", warnings, want)
		}
	}
}

func TestAChainLeadsToTheNewRawImage(t *testing.T) {
	f := furnished(tagged(nil))
	f.Below = slices.Insert(f.Below, 0, dt.Image{Tags: f.Tags, Segments: f.Segments})
	in := f.Bytes()
	before := treeOf(in)
	le.PutUint32(in[before.all[1].LinkAt:], uint32(before.raw.offset)) // as libtiff chains sub-directories
	if after := treeOf(rewritten(in)); len(after.all) != 3 || after.all[1].next != after.raw.offset {
		t.Errorf("%d directories; the second leads to %d, and the raw image is at %d", len(after.all), after.all[1].next, after.raw.offset)
	}
}

func TestDamagedMetadataCostsOnlyItself(t *testing.T) {
	const entryBytes, unknownType = 12, 99
	in := furnished(tagged(nil)).Bytes()
	first := treeOf(in).first
	entry := slices.IndexFunc(first.Entries, func(e ifd.Entry) bool { return e.Tag == tagXMP })
	in[int(first.offset)+2+entry*entryBytes+2] = unknownType
	out, warnings := it.Rewritten(Open, in, "", nil)
	if near(t, light(out), light(in), 1e-12); !strings.Contains(warnings, "tag 700") {
		t.Errorf("warnings %q", warnings)
	}
}
