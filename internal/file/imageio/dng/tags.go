// Package dng reads the raw image of a Digital Negative, and writes a copy of the file with
// new samples. It develops nothing. Package tiff codes the strips and tiles; this one knows
// what their values mean. Names and rules are those of Adobe's DNG specification.
package dng

// The tags of TIFF and TIFF/EP.
const (
	tagSubfileType  = 254
	tagPhotometric  = 262
	tagMake         = 271
	tagStripOffsets = 273
	tagStripBytes   = 279
	tagSoftware     = 305
	tagTileOffsets  = 324
	tagTileBytes    = 325
	tagSubIFDs      = 330
	tagThumbnail    = 513
	tagHistory      = 37395
)

// The tags of DNG.
const (
	tagVersion               = 50706
	tagBackwardVersion       = 50707
	tagLinearisation         = 50712
	tagBlackRepeat           = 50713
	tagBlack                 = 50714
	tagBlackOfColumns        = 50715
	tagBlackOfRows           = 50716
	tagWhite                 = 50717
	tagRawDataID             = 50781
	tagActiveArea            = 50829
	tagExtraProfiles         = 50933
	tagNoiseReductionApplied = 50935
	tagDigest                = 50972
	tagSubTileBlock          = 50974
	tagRowInterleave         = 50975
	tagStoredOpcodes         = 51008 // OpcodeList1, on the values as they are stored
	tagLinearOpcodes         = 51009 // OpcodeList2, on values from 0 at black to 1 at white
	tagNoiseProfile          = 51041
	tagNewDigest             = 51111
	tagCredentials           = 52545
	tagColumnInterleave      = 52547
)

// staleTags sum up, name or describe the old samples. A developer that found a digest would call the
// file damaged, and one that found the old identifier would show the old picture from its cache.
var staleTags = []uint16{tagDigest, tagNewDigest, tagRawDataID, tagNoiseProfile, tagNoiseReductionApplied, tagCredentials}

// The values of tagPhotometric that a raw image has.
const (
	photometricCFA       = 32803
	photometricLinearRaw = 34892
)

// The values of tagSubfileType.
const (
	mainImage     = 0
	enhancedImage = 16 // developed from the main one, and shown in its place
)

// isEssential reports whether a tag is among those of TIFF, TIFF/EP and DNG without which
// the samples or their colours would be misread.
func isEssential(tag uint16) bool {
	const lastOfLayout, cfaSize, cfaPattern = 339, 33421, 33422
	ofTIFF := tag >= tagSubfileType && tag <= lastOfLayout
	ofDNG := tag >= tagVersion && tag <= tagColumnInterleave
	return ofTIFF || ofDNG || tag == cfaSize || tag == cfaPattern
}
