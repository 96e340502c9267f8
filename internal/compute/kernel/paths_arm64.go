package kernel

// Go runs on no arm64 CPU that lacks NEON.
func vectorPaths() []path { return []path{neon} }
