package memory

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// useHugePages asks the kernel to back the next part of the heap with huge pages. A short run
// otherwise spends much of its time on page faults, above all in a virtual machine.
// The block is never touched here, and the collection hands it back to the allocator.
func useHugePages() {
	if unix.Madvise(make([]byte, slack), unix.MADV_HUGEPAGE) == nil {
		runtime.GC()
	}
}
