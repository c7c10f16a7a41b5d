//go:build !linux

package memory

func mapLimit() int64   { return unlimited }
func groupLimit() int64 { return unlimited }
