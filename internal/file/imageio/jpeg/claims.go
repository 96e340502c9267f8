package jpeg

import (
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/xmp"
)

// The namespaces whose properties describe or locate what follows a JPEG's picture.
var trailerSpaces = []string{
	"http://ns.google.com/photos/1.0/container/",
	"http://ns.google.com/photos/dd/1.0/device/", // Dynamic Depth
	"http://ns.adobe.com/hdr-gain-map/1.0/",
	"http://ns.apple.com/HDRGainMap/1.0/",
}

const (
	cameraSpace = "http://ns.google.com/photos/1.0/camera/"
	depthSpace  = "http://ns.google.com/photos/1.0/depthmap/"
	imageSpace  = "http://ns.google.com/photos/1.0/image/"
)

// inSpace allows for the last slash, on which phones do not agree.
func inSpace(p xmp.Property, spaces ...string) bool {
	return slices.Contains(spaces, strings.TrimSuffix(p.Space, "/")+"/")
}

// WithoutClaims returns XMP that no longer promises a gain map, a depth map, a video or
// extended XMP elsewhere in the file.
func WithoutClaims(text []byte) []byte {
	return xmp.Parse(text).Without(func(p xmp.Property) bool {
		return p.Name == hasExtended || inSpace(p, trailerSpaces...) ||
			inSpace(p, cameraSpace) && (strings.HasPrefix(p.Local, "MicroVideo") || strings.HasPrefix(p.Local, "MotionPhoto"))
	})
}

// WithoutDepthMap returns XMP less the depth map and the unblurred picture that it may hold itself.
func WithoutDepthMap(text []byte) []byte {
	return xmp.Parse(text).Without(func(p xmp.Property) bool { return inSpace(p, depthSpace, imageSpace) })
}
