// Package region draws an ellipse around each step of a forecast, such that the person is inside it with a stated
// probability. The ellipse is a region, and the probability is its coverage.
//
// It works in two parts. A small regression gives each ellipse its shape and relative size, from how the person
// has moved and how far the goal sampler's routes spread. Conformal prediction then scales it: it counts how far
// outside such ellipses earlier truths have lain, and takes the factor that would have held the stated share.
//
// The names used here are:
//
//   - sketch: a person's ellipses before they are scaled;
//   - miss: a truth's offset from the forecast, in units of the sketch's axes;
//   - score: the factor by which a sketch would have had to grow to reach a truth, which the literature calls
//     the nonconformity score;
//   - widening: the running correction of adaptive conformal prediction (Gibbs and Candès, 2021).
//
// Read region.go first, for [Calibration], and then sketch.go. The regression is in features.go and shape.go,
// and the counts of scores are in scores.go. Training sets both parts (fit.go), a checkpoint keeps them
// (store.go), and a live predictor corrects them by its own misses (watcher.go).
package region
