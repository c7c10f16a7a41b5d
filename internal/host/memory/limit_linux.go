package memory

import (
	"fmt"
	"math"
	"os"
	"path"
	"strings"
	"syscall"
)

// mapLimit returns how many bytes the Go runtime may map under ulimit -v and ulimit -d.
// The figure is too low by the addresses that the heap is about to fill, which are few at the start.
func mapLimit() int64 {
	limit := int64(unlimited)
	var r syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &r) == nil && r.Cur < math.MaxInt64 {
		// The runtime reserves about a gigabyte of addresses that it never fills.
		reserved := number("/proc/self/statm")*int64(os.Getpagesize()) - read(mappedBytes)
		limit = max(int64(r.Cur)-reserved, slack)
	}
	if syscall.Getrlimit(syscall.RLIMIT_DATA, &r) == nil && r.Cur < math.MaxInt64 {
		limit = min(limit, max(int64(r.Cur)-slack, slack))
	}
	return limit
}

// groupLimit returns how many bytes the control groups of a container or cluster job allow.
func groupLimit() int64 {
	limit := int64(unlimited)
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
	return limit
}

// number returns the integer that a file starts with, or 0.
func number(file string) (n int64) {
	content, _ := os.ReadFile(file)
	_, _ = fmt.Sscan(string(content), &n)
	return n
}
