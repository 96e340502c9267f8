// Package network corrects the classical stages' estimate with a small U-Net.
//
// The U-Net halves the resolution a few times and doubles it again, with a residual block
// of two 3×3 convolutions at each resolution on either way. With three of them:
//
//	features → head → block ────────── + → block → tail → correction
//	                    ↓              ↑
//	                  block ─ + → block
//	                    ↓     ↑
//	                     block
//
// Every convolution sees zeros beyond the image. bench/train/model.py is the same
// network in PyTorch, and makes the weights.
//
// A UNet is the list of those layers, and a stream takes an image through it. Neither knows
// what the inputs and outputs mean; a Corrector does for white noise, and a Camera for
// correlated noise. They show the network what the stages before removed and the detail of the
// noisy picture, both in units of the noise, so that depth, scale and pedestal mean nothing to it.
package network
