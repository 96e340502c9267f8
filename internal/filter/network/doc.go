// Package network corrects the classical stages' estimate with a small U-Net.
//
// The network sees what those stages removed and the detail of the noisy picture,
// both in units of the noise, so depth, scale and pedestal mean nothing to it.
// It halves the resolution three times and doubles it again, with a residual block
// of two 3×3 convolutions at each level on either way:
//
//	features → head → block ────────── + → block → tail → correction
//	                    ↓              ↑
//	                  block ─ + → block
//	                    ↓     ↑
//	                     block
//
// Every convolution sees zeros beyond the image. bench/train/model.py is the same
// network in PyTorch, and makes the weights.
package network
