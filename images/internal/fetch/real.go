package main

import "fmt"

// realPairs is the real noisy pictures with their ground truth, and the Kodak crops.
// A row starts with a path such as real/cc/a_real.png. It ends with the word "file"
// or "pixels", and the SHA-256 of that.
var realPairs = set{
	manifest: "images/real.tsv",
	dir:      "images",
	prepare:  unchanged,
	check:    checkFileOrPixels,
}

// unchanged keeps a file byte for byte: the denoiser reads a JPEG file's tables too.
func unchanged(_ entry, file []byte) ([]byte, error) { return file, nil }

func checkFileOrPixels(e entry, file []byte) error {
	switch what := e.details[0]; what {
	case "file":
		return checkSum(what, file, e.details[1])
	case "pixels":
		return checkPixels(e, file)
	default:
		return fmt.Errorf(`a checksum is of the "file" or of the "pixels", not of %q`, what)
	}
}
