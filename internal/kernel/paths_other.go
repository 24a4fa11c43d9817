//go:build !(amd64 || arm64) || purego

package kernel

func simdPaths() []*path { return nil }
