package page

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/jpeg"
	"image/png"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
)

// profileWith returns an ICC profile with one tag.
func profileWith(name, tag string) []byte {
	const tagAt = 128 + 4 + 12
	profile := binary.BigEndian.AppendUint32(make([]byte, 128), 1)
	profile = append(profile, name...)
	profile = binary.BigEndian.AppendUint32(profile, tagAt)
	profile = binary.BigEndian.AppendUint32(profile, uint32(len(tag)))
	return append(profile, tag...)
}

const (
	table   = "curv\x00\x00\x00\x00\x00\x00\x00"
	formula = "para\x00\x00\x00\x00\x00\x03\x00\x00"
)

var profiles = map[string]struct {
	profile []byte
	want    raster.Light
}{
	"the identity":     {profileWith("gTRC", table+"\x00"), raster.Linear},
	"gamma 1":          {profileWith("kTRC", table+"\x01\x01\x00"), raster.Linear},
	"gamma 2.2":        {profileWith("kTRC", table+"\x01\x02\x33"), raster.GammaCoded},
	"a straight table": {profileWith("gTRC", table+"\x02\x00\x00\xff\xff"), raster.Linear},
	"a bent table":     {profileWith("gTRC", table+"\x03\x00\x00\x37\x00\xff\xff"), raster.GammaCoded},
	"a cut table":      {profileWith("gTRC", table+"\x09\x00\x00"), raster.UnknownLight},
	"a linear formula": {profileWith("gTRC", formula+"\x00\x01\x00\x00"), raster.Linear},
	"sRGB's formula":   {profileWith("gTRC", formula+"\x00\x02\x66\x66"), raster.GammaCoded},
	"no curve":         {profileWith("A2B0", table+"\x00"), raster.UnknownLight},
	"a cut profile":    {profileWith("gTRC", table+"\x00")[:150], raster.UnknownLight},
}

func TestAProfileTellsTheLight(t *testing.T) {
	for name, c := range profiles {
		m := raster.New(raster.Layout{Width: 1, Height: 1})
		m.Meta.ICC = c.profile
		if got := New(m).Light; got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// pngWith returns a file of one pixel with more chunks, each given as its kind and content.
func pngWith(t *testing.T, chunks ...string) []byte {
	const headerEnd = 33
	var plain bytes.Buffer
	if err := png.Encode(&plain, image.NewGray(image.Rect(0, 0, 1, 1))); err != nil {
		t.Fatal(err)
	}
	file := bytes.Clone(plain.Next(headerEnd))
	for _, chunk := range chunks {
		file = binary.BigEndian.AppendUint32(file, uint32(len(chunk)-4))
		file = append(file, chunk...)
		file = binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE([]byte(chunk)))
	}
	return append(file, plain.Bytes()...)
}

func TestAFileTellsTheLight(t *testing.T) {
	const gamma1, gamma045, sRGB = "gAMA\x00\x01\x86\xa0", "gAMA\x00\x00\xb1\x8f", "sRGB\x00"
	var photograph bytes.Buffer
	if err := jpeg.Encode(&photograph, image.NewGray(image.Rect(0, 0, 8, 8)), nil); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		file []byte
		want raster.Light
	}{
		"a plain PNG":      {pngWith(t), raster.UnknownLight},
		"gAMA 1":           {pngWith(t, gamma1), raster.Linear},
		"gAMA 0.45":        {pngWith(t, gamma045), raster.GammaCoded},
		"sRGB over gAMA":   {pngWith(t, gamma1, sRGB), raster.GammaCoded},
		"cICP over sRGB":   {pngWith(t, sRGB, "cICP\x01\x08\x00\x01"), raster.Linear},
		"cICP of PQ":       {pngWith(t, "cICP\x09\x10\x00\x01"), raster.GammaCoded},
		"unspecified cICP": {pngWith(t, gamma1, "cICP\x01\x02\x00\x01"), raster.Linear},
		"JPEG":             {photograph.Bytes(), raster.GammaCoded},
		"PFM":              {[]byte("Pf\n1 1\n-1\n\x00\x00\x00\x00"), raster.Linear},
	} {
		r, err := imageio.Open(bytes.NewReader(c.file), int64(len(c.file)), 0)
		if err != nil {
			t.Fatal(name, err)
		}
		m, err := r.Decode(0)
		if err != nil {
			t.Fatal(name, err)
		}
		// The draft is a copy in floats, which must not pass for the file's.
		draft := NewDraft(m, Output{Amount: 1, Depth: raster.Float}, false)
		if got, drafted := New(m).Light, draft.Parts()[0].Picture(nil).Light; got != c.want || drafted != c.want {
			t.Errorf("%s: got %v, and %v in a draft; want %v", name, got, drafted, c.want)
		}
	}
}

// No profile or chunk may cause a panic.
func FuzzLight(f *testing.F) {
	for _, c := range profiles {
		f.Add(c.profile, []byte("\x00\x00\x00\x04gAMA\x00\x01\x86\xa0....."))
	}
	f.Fuzz(func(t *testing.T, profile, chunk []byte) {
		lightOf(&raster.Image{Meta: raster.Meta{ICC: profile, Private: []raster.Block{{Format: "PNG", Data: chunk}}}})
		if tag := profileTag(profile, "gTRC"); !bytes.Contains(profile, tag) {
			t.Errorf("the tag %q is not in the profile", tag)
		}
	})
}
