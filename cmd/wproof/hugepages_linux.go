package main

import (
	"runtime"
	"syscall"
)

// hugeHeap is how much of the heap gets huge pages. Go zeroes what it hands out
// from there, so a larger range would touch memory that may never be needed.
const hugeHeap = 256 << 20

// adviseHugePages asks for huge pages under the start of the heap, because page
// faults can be half of a short run. Go has no setting for it, so this allocates
// the range without touching it, advises the kernel, and frees it for reuse.
func adviseHugePages() {
	// Under a limit on address space, a failed allocation would be fatal.
	probe, err := syscall.Mmap(-1, 0, 4*hugeHeap, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil || syscall.Munmap(probe) != nil {
		return
	}
	_ = syscall.Madvise(make([]byte, hugeHeap), syscall.MADV_HUGEPAGE) // only a hint
	runtime.GC()
}
