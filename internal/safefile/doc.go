// Package safefile replaces files so that a crash, an interrupt or a full disk leaves the old one whole.
//
// [Write] fills a temporary file beside the real one, syncs it, and renames it over the real one in a single step.
// Two more things keep a user's files safe. After [ProtectInputs], no file that the process has read can be written,
// under any name. And with [Claim], two runs cannot take turns at overwriting one output.
//
// Read safefile.go first. paths.go finds what a path really names, and temporary.go keeps track of the files to clear
// away. inputs.go and claim.go are the two further protections.
package safefile
