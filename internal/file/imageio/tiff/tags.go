// Package tiff reads TIFF and BigTIFF in strips or tiles, with interleaved or
// planar samples of up to 32 bits or floats, and writes them a page at a time
// without seeking. x/image/tiff reads too few of these forms, and some wrongly.
package tiff

import (
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
)

// Name marks the metadata blocks that only TIFF holds.
const Name = "TIFF"

const (
	tagSubfileType      = 254
	tagWidth            = 256
	tagHeight           = 257
	tagBits             = 258
	tagCompression      = 259
	tagPhotometric      = 262
	tagFillOrder        = 266
	tagStripOffsets     = 273
	tagSamples          = 277
	tagRowsPerStrip     = 278
	tagStripBytes       = 279
	tagMinSample        = 280
	tagMaxSample        = 281
	tagPlanar           = 284
	tagGrayResponse     = 291
	tagGroup3Options    = 292
	tagPageNumber       = 297
	tagTransferFunction = 301
	tagPredictor        = 317
	tagColorMap         = 320
	tagTileWidth        = 322
	tagTileHeight       = 323
	tagTileOffsets      = 324
	tagTileBytes        = 325
	tagSubIFDs          = 330
	tagInkSet           = 332
	tagDotRange         = 336
	tagExtraSamples     = 338
	tagSampleFormat     = 339
	tagLeastSample      = 340
	tagMostSample       = 341
	tagTransferRange    = 342
	tagJPEGTables       = 347
	tagLumaShares       = 529
	tagSubsampling      = 530
	tagBlackWhite       = 532
	tagXMP              = 700
	tagDepth            = 32997
	tagTileDepth        = 32998
	tagCFASize          = 33421
	tagCFAPattern       = 33422
	tagMetaMorphFirst   = 33628
	tagMetaMorphPlanes  = 33629
	tagMetaMorphLast    = 33631
	tagIPTC             = 33723
	tagPhotoshop        = 34377
	tagLSM              = 34412
	tagICC              = 34675
	tagGDALMetadata     = 42112
	tagNoData           = 42113
	tagDNGVersion       = 50706
	tagCFAPlaneColours  = 50710
	tagCFALayout        = 50711
	tagImageJCounts     = 50838
	tagImageJ           = 50839
)

// layoutTags are the tags that Open needs.
var layoutTags = []uint16{
	tagSubfileType, tagWidth, tagHeight, tagBits, tagCompression, tagPhotometric, tagSamples, tagPlanar,
	tagColorMap, tagTileWidth, tagSubIFDs, tagInkSet, tagExtraSamples, tagSampleFormat, tagCFAPattern, tagDNGVersion,
	tagTileHeight, tagDepth, tagTileDepth, tagNoData, tagStripOffsets, tagMetaMorphPlanes, tagCFASize, tagCFALayout,
}

// storageTags say how the input stored its pixels, and so mean nothing in the output.
var storageTags = []uint16{
	tagWidth, tagHeight, tagBits, tagCompression, tagPhotometric, tagFillOrder, tagStripOffsets, tagSamples,
	tagRowsPerStrip, tagStripBytes, tagPlanar, tagGroup3Options, tagPredictor, tagTileWidth, tagTileHeight,
	tagTileOffsets, tagTileBytes, tagExtraSamples, tagSampleFormat, tagJPEGTables, tagLumaShares, tagSubsampling, tagBlackWhite,
	263, 288, 289, 293, 326, 327, 328, 531, // dithering, free space, fax options and damage, chroma siting
	512, 513, 514, 515, 517, 518, 519, 520, 521, // the first design of JPEG in TIFF
	32995, 32996, tagDepth, tagTileDepth, // SGI's forerunners of tags above, and its volumes
}

// rangeTags hold the least and the largest sample.
var rangeTags = []uint16{tagMinSample, tagMaxSample, tagLeastSample, tagMostSample}

// curveTags hold tables over the samples of one depth.
var curveTags = []uint16{tagColorMap, tagTransferFunction, tagGrayResponse, tagDotRange, tagTransferRange}

// descriptiveTags are those that EXIF has in its first directory too, so that
// they can move between formats.
var descriptiveTags = []uint16{
	269, 270, 271, 272, 285, // document name, description, make, model, page name
	305, 306, 315, 316, 318, 319, // software, date, artist, computer, white point, primaries
	18246, 18249, 33432, 34665, 34853, // rating, copyright, the EXIF and GPS directories
	40091, 40092, 40093, 40094, 40095, 50341, // Windows' captions, print settings
}

// uncopiedTags hold offsets in a layout of their own, or a copy of the old pixels. Those
// without a name are kept in another way, or reported for the whole file.
var uncopiedTags = map[uint16]string{
	tagSubIFDs: "", tagLSM: "", tagMetaMorphFirst: "", tagMetaMorphPlanes: "", 33630: "", tagMetaMorphLast: "",
	400:   "the fax parameters",
	37724: "the Photoshop layers",
}

// holdsOffsets reports whether an entry would be wrong in another file.
func holdsOffsets(e ifd.Entry) bool {
	_, uncopied := uncopiedTags[e.Tag]
	return uncopied || e.Sub == nil && (e.Type == ifd.Pointer || e.Type == ifd.Pointer8)
}

// tagNames are for warnings about copied tags. An empty name marks bookkeeping that needs none.
var tagNames = map[uint16]string{
	tagSubfileType: "", 255: "", tagMinSample: "", tagMaxSample: "", tagPageNumber: "", tagInkSet: "", 334: "", tagLeastSample: "", tagMostSample: "",
	exif.TagDescription: "the second image description", tagNoData: "the no-data value",
	tagColorMap: "the look-up table",
	tagCFASize:  "", tagCFAPattern: "", // the page's Mosaic stands for them
	33550: "the georeferencing", 33922: "the georeferencing", 34264: "the georeferencing",
	34735: "the georeferencing", 34736: "the georeferencing", 34737: "the georeferencing",
	50838: "the ImageJ metadata", 50839: "the ImageJ metadata",
}

const (
	compressionNone       = 1
	compressionRuns       = 2
	compressionGroup3     = 3
	compressionGroup4     = 4
	compressionLZW        = 5
	compressionOldJPEG    = 6
	compressionJPEG       = 7
	compressionDeflate    = 8
	compressionPackBits   = 32773
	compressionOldDeflate = 32946
	compressionLossyDNG   = 34892
	compressionZstd       = 50000
)

const (
	photometricMinIsWhite = 0
	photometricMinIsBlack = 1
	photometricRGB        = 2
	photometricPalette    = 3
	photometricMask       = 4
	photometricInks       = 5
	photometricYCbCr      = 6
	photometricCFA        = 32803
	photometricLinearRaw  = 34892
)

const (
	formatUnsigned = 1
	formatSigned   = 2
	formatFloat    = 3
	formatUnknown  = 4
)

const (
	predictorNone       = 1
	predictorHorizontal = 2
	predictorFloat      = 3
)

// widePredictors are those of DNG that look further back, to a site of the same colour.
var widePredictors = map[int]struct{ predictor, pixels int }{
	34892: {predictorHorizontal, 2},
	34893: {predictorHorizontal, 4},
	34894: {predictorFloat, 2},
	34895: {predictorFloat, 4},
}

const (
	extraPremultiplied = 1
	extraStraight      = 2
)

// planarSeparate is the value of tagPlanar for a plane for each channel.
const planarSeparate = 2

// The bits of tagSubfileType.
const (
	reducedResolution = 1
	transparencyMask  = 4
)
