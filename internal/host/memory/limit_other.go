//go:build !linux

package memory

// systemLimit returns 0, for no known limit.
func systemLimit() (bytes, mapped int64) { return 0, 0 }
