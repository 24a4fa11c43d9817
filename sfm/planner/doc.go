// Package planner advises a group of walkers how to move through a crowd, after Given-Wilson, Legay, Sedwards
// and Zendra, "Modelling of Machine-Aided Human Group Motion".
//
// A constraint says what a good future is, such as "stay clear of others and get nearer the waypoint".
// [Planner.Decide] simulates each possible move many times, and counts the runs that satisfy the constraint.
// It suggests the move that best balances that chance against delay. The paper's names are:
//
//	statistical model checking (SMC)       estimating a probability by counting simulated runs
//	bounded linear temporal logic (BLTL)   the language of a constraint: Formula
//	X, F, G, U                             its operators: next, finally (some time), globally (always), until
//	trace                                  one run, measured at each step: a slice of moments
//	the Okamoto bound                      how many runs a given accuracy needs: okamotoRuns
//	sequential probability ratio test      Wald's test of whether a probability is high enough: wald
//
// Read planner.go first, for the settings and the outline of a decision, and then decision.go, which tries the
// moves. futures.go simulates the people around, and group.go the advised group. parse.go reads a formula and
// formula.go evaluates it. smc.go holds the statistics, and replay.go tests the advice in a recorded crowd.
package planner
