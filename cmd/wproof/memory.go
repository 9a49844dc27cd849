package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// By default Go lets garbage grow as large as the live heap, which would double
// the memory of a proof of gigabytes. These are the allowances used instead.
const (
	garbagePercent = 15
	garbageBytes   = 32 << 20
)

// tuneCollector allows the larger of garbagePercent and garbageBytes, within
// Go's default, and runs again after each collection. GOGC overrides it.
func tuneCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := 100 * garbageBytes / max(live[0].Value.Uint64(), garbageBytes)
	debug.SetGCPercent(max(int(percent), garbagePercent))
	runtime.AddCleanup(new([32]byte), func(struct{}) { tuneCollector() }, struct{}{})
}
