// Package motion estimates a person's recent walk from a sensor's rows, at any rate and with any noise.
// Files, streams and training all use it, so a model meets the same kind of history everywhere.
//
// A fix is one measured position with its time. A past is what a model is given: positions one step apart
// that end at the present. No fix after the present is ever seen.
//
// Read past.go first: [Estimator.Past] turns fixes into a past. Unless the fixes come about once a step, it
// first smooths them (smooth.go), with a Kalman filter and the backward pass of Rauch, Tung and Striebel
// (kalman.go). Smoothing needs to know the sensor's noise, which [NoiseGauge] estimates (noise.go).
package motion
