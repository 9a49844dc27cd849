package lanes

import (
	"unsafe"

	"wproof/internal/base/word"
)

const (
	cacheLine = 64
	hugePage  = 2 << 20
)

// allocate returns count zeros that start on a cache line. A large array lies on
// huge pages where it can, since scattered loads otherwise wait on the page tables.
func allocate[T uint32 | uint64](count int) []T {
	size := int(unsafe.Sizeof(T(0)))
	align := cacheLine
	if hugePages && count*size >= hugePage/4 {
		align = hugePage
	}
	bytes := (count*size + align - 1) / align * align
	room := make([]T, (bytes+align)/size)
	skip := int(-uintptr(unsafe.Pointer(&room[0])) % uintptr(align))
	room = room[skip/size:]
	if align == hugePage {
		adviseHuge(word.View[byte](room)[:bytes])
	}
	return room[:count:count]
}
