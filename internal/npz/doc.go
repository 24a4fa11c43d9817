// Package npz reads and writes NumPy's archives of arrays, for numbers and text.
// It never unpickles. The library npyio would, and it panics on a damaged header.
//
// An archive (.npz) is a zip file with one .npy entry for each array. An entry is a header and then the bytes of the
// elements. The header is a Python dictionary, whose keys are NumPy's names for things:
//
//   - descr is the type of an element, as in '<f8': a byte order, a letter for the kind, and a size.
//   - shape is the length of each axis.
//   - fortran_order is True if the first axis changes fastest, and not the last.
//
// Read array.go first, for an [Array] and its elements. file.go is the archive, and npy.go one entry of it.
package npz
