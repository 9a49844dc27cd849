//go:build !linux

package lanes

const hugePages = false

func adviseHuge([]byte) {}
