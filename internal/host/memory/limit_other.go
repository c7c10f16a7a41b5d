//go:build !linux

package memory

// systemLimit returns 0, for no known limit.
func systemLimit() int64 { return 0 }
