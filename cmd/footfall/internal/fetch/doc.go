// Package fetch downloads the public benchmarks from pinned sources.
//
// A data set, such as "eth-ucy" or "sdd", is a list of files in public GitHub repositories. Each is pinned by a
// commit and by its SHA-256, so everyone gets the same bytes, from GitHub or from a mirror. A file is written only
// once it is whole and its checksum is right, and one that is already there is never replaced. An interrupted fetch
// can therefore just be run again.
//
// Read fetch.go first, for [Downloader.Get], and then download.go, which gets one file and tries again after a
// failure. pinned.go is the table of files.
package fetch
