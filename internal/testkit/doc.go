// Package testkit holds what the tests of several packages share. Only tests import it.
//
// Read testkit.go first. It has short assertions, and the ways to reach what a test may need from outside:
// a file that it writes, the real data sets, and Python. A test that asks for either of the last two is skipped
// where it is missing. FOOTFALL_DATA names the folder of data, and FOOTFALL_PYTHON an interpreter.
//
// Then gradient.go has [CheckGradient], which checks the gradient that a model computes against
// the change in its loss when a weight is nudged.
package testkit
