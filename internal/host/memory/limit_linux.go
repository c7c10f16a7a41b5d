package memory

import (
	"fmt"
	"math"
	"os"
	"path"
	"strings"
	"syscall"
)

// systemLimit returns how many bytes the Go runtime can use under ulimit -v,
// ulimit -d and the control groups of a container or cluster job, or 0 if they set no limit.
// The first two also bound what it may map.
func systemLimit() (bytes, mapped int64) {
	limit := int64(math.MaxInt64)
	var r syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &r) == nil && r.Cur < math.MaxInt64 {
		limit = max(int64(r.Cur)-reserved(), slack)
	}
	if syscall.Getrlimit(syscall.RLIMIT_DATA, &r) == nil && r.Cur < math.MaxInt64 {
		limit = min(limit, max(int64(r.Cur)-slack, slack))
	}
	if limit < math.MaxInt64 {
		mapped = limit
	}
	groups, _ := os.ReadFile("/proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		if group, ok := strings.CutPrefix(strings.TrimSpace(line), "0::/"); ok {
			for group = path.Clean("/" + group); ; group = path.Dir(group) {
				if n := number(path.Join("/sys/fs/cgroup", group, "memory.max")); n > 0 {
					limit = min(limit, n)
				}
				if group == "/" {
					break
				}
			}
		}
	}
	if limit == math.MaxInt64 {
		return 0, 0
	}
	return limit, mapped
}

// reserved returns the addresses that the runtime holds and has not filled, which are about a gigabyte.
func reserved() int64 {
	for {
		mapped := read(mappedBytes)
		all := number("/proc/self/statm") * int64(os.Getpagesize())
		if read(mappedBytes)-mapped < smallestHeap { // else a job has grown the heap between the two figures
			return all - mapped
		}
	}
}

// number returns the integer that a file starts with, or 0.
func number(file string) (n int64) {
	content, _ := os.ReadFile(file)
	_, _ = fmt.Sscan(string(content), &n)
	return n
}
