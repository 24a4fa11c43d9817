// Package brvo is Bayesian RVO, after Kim, Guy, Liu, Lau, Lin and Manocha, "Predicting Pedestrian Trajectories
// using Velocity-Space Reasoning". RVO, reciprocal velocity obstacles, is the way of avoiding collisions that
// package orca implements.
//
// Each person has an ensemble Kalman filter: many guesses, called members, at their position, their velocity and
// the velocity that they prefer. At each frame every member moves by ORCA, and is then shifted towards what the
// sensor saw. How far ORCA errs is learned by expectation-maximisation (EM), from everyone together.
// A forecast walks everyone on by ORCA. The paper's names are:
//
//	x       a person's state: member
//	f       the motion model: ensemble.advance
//	z, ẑ    the observed position, and what the sensor would read of a member; z − ẑ is a miss
//	Z       the covariance of those readings: see shift
//	Q       the covariance of the motion model's error: firstError, scaled by modelError
//	R       the covariance of the sensor's error: Settings.SensorNoise, squared
//	m       the size of an ensemble: Settings.Members
//
// Read brvo.go first, for the settings and the loop over people and frames. ensemble.go is one person's
// filter, and modelerror.go learns Q.
package brvo
