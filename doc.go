// Package denoise removes the noise from photographs, micrographs and scans. It
// gives the same pixels as the denoise command.
//
// [Image] takes the standard library's images, and [Planes] takes float32
// samples with any number of channels. With the zero [Options] both find the
// noise by themselves; [Estimate] tells what they find.
//
// No function changes its input, and all are safe for concurrent use.
package denoise
