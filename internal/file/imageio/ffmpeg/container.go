package ffmpeg

import "slices"

// A Container is a file format for video and what goes with it.
type Container struct {
	Name string
	// PacketBytes is the size of the packets of a transport stream, and otherwise 0.
	PacketBytes int

	demuxer string
	muxer   string
	options string // of the muxer

	// What stands in for a codec that it cannot hold, in ffmpeg's names and the best first.
	videos string
	sounds string

	// A broadcast has no index, starts at any time of its clock, and may have been received with gaps.
	broadcast bool
	// steady says that it holds only frames that come at a steady rate.
	steady bool
}

// The containers.
var (
	MP4      = &Container{Name: "MP4", demuxer: boxed, muxer: "mp4", videos: "h264 hevc av1 vp9 mpeg4", sounds: "aac"}
	MOV      = &Container{Name: "MOV", demuxer: boxed, muxer: "mov", videos: "h264 hevc prores png mpeg4", sounds: "aac"}
	ThreeGP  = &Container{Name: "3GP", demuxer: boxed, muxer: "3gp", videos: "h264 mpeg4", sounds: "aac"}
	Matroska = &Container{Name: "Matroska", demuxer: "matroska", muxer: "matroska", videos: "h264 vp9 ffv1", sounds: "aac"}
	WebM     = &Container{Name: "WebM", demuxer: "matroska", muxer: "webm", videos: "vp9 av1 vp8", sounds: "libopus libvorbis"}
	AVI      = &Container{Name: "AVI", demuxer: "avi", muxer: "avi", videos: "h264 mpeg4 ffv1", sounds: "ac3", steady: true}
	MXF      = &Container{Name: "MXF", demuxer: "mxf", muxer: "mxf", videos: "mpeg2video dnxhd", sounds: "pcm_s24le", steady: true}
	FLV      = &Container{Name: "FLV", demuxer: "flv", muxer: "flv", videos: "h264 flv1", sounds: "aac"}
	WMV      = &Container{Name: "WMV", demuxer: "asf", muxer: "asf", videos: "wmv2", sounds: "wmav2"}
	Ogg      = &Container{Name: "Ogg", demuxer: "ogg", muxer: "ogg", videos: "theora vp8", sounds: "libvorbis libopus", steady: true}
	NUT      = &Container{Name: "NUT", demuxer: "nut", muxer: "nut", videos: "h264 ffv1", sounds: "aac"}
	DV       = &Container{Name: "DV", demuxer: "dv", muxer: "dv", videos: "dvvideo", sounds: "pcm_s16le", steady: true}

	MPEG = &Container{
		Name: "MPEG-PS", demuxer: "mpeg", muxer: "vob", videos: "mpeg2video", sounds: "ac3 mp2", broadcast: true,
	}
	TS = &Container{
		Name: "MPEG-TS", PacketBytes: 188, demuxer: "mpegts", muxer: "mpegts",
		videos: "h264 hevc mpeg2video", sounds: "aac", broadcast: true,
	}
	M2TS = &Container{
		Name: "M2TS", PacketBytes: 192, demuxer: "mpegts", muxer: "mpegts", options: "-mpegts_m2ts_mode 1",
		videos: "h264 hevc mpeg2video", sounds: "ac3", broadcast: true,
	}
)

// boxed is the demuxer of MP4 and its kin.
const boxed = "mov"

// named returns the container of that name, which must exist.
func named(name string) *Container {
	all := []*Container{MP4, MOV, ThreeGP, Matroska, WebM, AVI, MXF, FLV, WMV, Ogg, NUT, DV, MPEG, TS, M2TS}
	return all[slices.IndexFunc(all, func(c *Container) bool { return c.Name == name })]
}

// input returns the arguments that open a file. The name is only a name, after "file:". The
// demuxer is ours to choose, so a playlist cannot lead to other files, or to the network.
func (c *Container) input(path string) []string {
	args := []string{"-protocol_whitelist", "file", "-f", c.demuxer}
	if c.broadcast { // it may be a while until a frame says what the stream is
		args = append(args, words("-analyzeduration 30M -probesize 100M")...)
	}
	return append(args, "-i", "file:"+path)
}

const (
	// HeadBytes is how much of a file FirstPacket wants to see.
	HeadBytes = 2048
	// fewestPackets in a row are too many for chance.
	fewestPackets = 4
	// syncByte starts the last syncedBytes of each packet of a transport stream.
	syncByte    = 0x47
	syncedBytes = 188
)

// FirstPacket returns where the first byte of synchronisation is in the head of a transport
// stream with packets of that size, or -1 if it is none.
func FirstPacket(head []byte, packetBytes int) int {
	for first := range packetBytes {
		at := first
		for at < len(head) && head[at] == syncByte {
			at += packetBytes
		}
		if at >= len(head) && at-first >= fewestPackets*packetBytes {
			return first
		}
	}
	return -1
}
