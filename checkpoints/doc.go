// Package checkpoints reads and writes Footfall's checkpoint: one safetensors file of float32 tensors, with its
// origin and each model's settings as JSON in the metadata. It knows no model. Each model's package chooses the
// names of its tensors and the form of its settings.
//
// A safetensors file, which PyTorch and NumPy users can open, is 8 bytes that give the length of a JSON header,
// the header, and then the tensors' values. Footfall adds three strings to the header: the number of its own format,
// the [Metadata], and a checksum of the whole file. [Load] refuses a file that is damaged, or of a format too new
// for this build. [Checkpoint.Save] never leaves half a file behind.
//
// Read checkpoint.go first, for what a checkpoint holds, and then file.go, for how it is saved and loaded.
// After those:
//
//   - tensor.go turns tensors into bytes and back.
//   - format.go chooses the format's number, and terms.go records the terms that a program has added to a model.
//   - npz.go exports the tensors for NumPy, and import.go takes back tensors that another program has edited.
//   - builtin.go embeds the checkpoint that ships with Footfall.
//
// docs/checkpoints.md describes the file for users, with the names of the tensors.
package checkpoints
