// Command release builds static archives of footfall, with their checksums. Run it from the root of a checkout:
//
//	go run ./cmd/footfall/internal/release -version v1.0.0
//
// Each target gets one archive, a zip for Windows and a gzipped tar for the rest. It holds the program, the README,
// docs/ and the Python examples. SHA256SUMS lists the archives in the form that `sha256sum -c` reads.
// The same commit, version and Go toolchain give the same bytes.
//
// Read main.go first, for the building, and then archive.go, for the packing.
package main
