// Package link joins detections, which are positions without ids, into tracks. For each frame a [Linker] projects every
// track to the present with a Kalman filter, prices each pairing of a detection with a track near it, and takes the
// pairings that cost least in all. A detection that joins no track starts one, and a track that stays unseen ends.
//
// It follows the trace inference (algorithm 2) of Given-Wilson, Legay, Sedwards and Zendra, "Modelling of Machine-Aided
// Human Group Motion". The paper's names for things are:
//
//   - observation: a detection.
//   - active trace: a track.
//   - θ_trace: [Linker.Gate].
//   - Δt_max: [Linker.MaxAge].
//   - D_trace, the distance between a projection and an observation: here the surprise, a negative log-likelihood.
//   - dummy entries, which pad the assignment: here an option for each detection to start a track.
//
// Read link.go first. Then track.go has the Kalman filter, options.go the prices, and assign.go the Hungarian method,
// which finds the cheapest pairings.
package link
