package lanes

import "golang.org/x/sys/unix"

const hugePages = true

// adviseHuge asks for huge pages. A refusal costs only speed.
func adviseHuge(b []byte) {
	// Pages that the heap has used before stay small, unless they are given back.
	if unix.Madvise(b, unix.MADV_HUGEPAGE) == nil {
		_ = unix.Madvise(b, unix.MADV_DONTNEED) // they hold zeros, and read as zeros after
	}
}
