package raster

// Meta is what a file says about a page beside its samples. Its slices may be
// shared between pages, so they are replaced and never edited.
type Meta struct {
	Orientation Orientation // overrides the tag in EXIF
	Resolution  Resolution
	ICC         []byte
	EXIF        []byte // a TIFF header and directories, as JPEG embeds them; also ImageJ and OME descriptions
	XMP         []byte
	Photoshop   []byte // image resource blocks, the usual home of IPTC captions
	Text        []Text
	NoData      NoData
	Light       Light   // as its format has it, unless the page says otherwise
	Mosaic      *Mosaic // nil unless the page is one

	// Private holds what only the format that the page came from can store.
	Private []Block
	// Dropped names what the file has and no output keeps.
	Dropped []string

	Storage Storage
}

// Light says how the values of a picture stand for light, as far as its file tells.
type Light int

// The kinds of light.
const (
	UnknownLight Light = iota
	Linear             // in proportion, so that their sum is that of the light
	GammaCoded         // through a curve, as for display
)

// Storage records how a file packed its samples, so that the output can follow it.
type Storage struct {
	Bits         int    // bits a sample where decoding widened them (1, 2, 4, 9 to 15, or 16 for half floats); else 0
	Palette      bool   // the samples were looked up in a palette
	Uncompressed bool   // a TIFF page without compression
	BigEndian    bool   // a TIFF page with the high byte first
	MinIsWhite   bool   // a TIFF page that stored white as 0
	CFA          bool   // a TIFF page that called itself a colour filter array, and not gray
	BottomUp     bool   // a FITS page whose last row came first
	Packed       bool   // a TIFF page with no more bits a sample than Max needs
	Planar       bool   // a TIFF page with a plane for each channel
	Tile         [2]int // the width and height of a TIFF page's tiles; else 0
	Predictor    int    // a TIFF page's code for how samples were differenced
	AlphaIndex   int    // the extra sample of a TIFF page that is alpha, which decoding moved to the front
	Selections   bool   // the extra channels are an editor's masks, not measurements
	Video        bool   // a plane or a frame of a video, which may well have been through a codec
	Finer        int    // the bits by which the values of a raw file were moved up, to make room for fractions
	Subsampling  [2]int // the luma samples to one chroma sample of a JPEG or HEIF, across and down; else 0

	// Steps has the mean quantiser of the lowest 3x3 frequencies of a JPEG, for its
	// first and its last component; else 0.
	Steps [2]float64
}

// Unit is the length that a Resolution counts pixels in.
type Unit int

// The units. NoUnit gives only the shape of a pixel.
const (
	NoUnit Unit = iota
	Inch
	Centimetre
)

// Resolution is the number of pixels in a Unit. The zero value means unknown.
type Resolution struct {
	X, Y float64
	Unit Unit
}

// Known reports whether r holds a usable resolution.
func (r Resolution) Known() bool { return r.X > 0 && r.Y > 0 && r.X < 1<<32 && r.Y < 1<<32 }

// PerMetre returns the pixels in a metre, or X and Y as they are without a unit.
func (r Resolution) PerMetre() (x, y float64) {
	scale := [...]float64{1, 1 / 0.0254, 100}[r.Unit]
	return r.X * scale, r.Y * scale
}

// Text is a comment with its keyword.
type Text struct{ Key, Value string }

// The keywords that several formats share.
const (
	Comment     = "Comment"
	Description = "Description"
)

// Block is a chunk, segment or tag that is copied without being understood.
type Block struct {
	Format string // the format that can hold it
	ID     int    // its marker or tag, in a way that the format chooses
	Name   string // what a warning calls it; empty if its loss is not worth one
	Data   []byte
}
