//go:build !(amd64 || arm64) || purego

package kernel

// simdPaths returns no path, since this build has no assembly.
func simdPaths() []*path { return nil }
