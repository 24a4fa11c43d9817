// Package orca is optimal reciprocal collision avoidance, after van den Berg, Guy, Lin and Manocha (2011).
//
// It reasons about velocities as points in a plane. Each neighbour and wall rules out half of that plane, and a
// person takes the allowed velocity nearest to the one that they prefer. The paper's names are:
//
//	velocity obstacle   the velocities that would hit something within the horizon: a cone with its tip cut off
//	legs                the cone's two straight sides
//	τ                   the horizon: Params.Horizon and Params.WallHorizon
//	ORCA half-plane     the velocities on the far side of a line that touches a velocity obstacle: halfPlane
//	reciprocal          each of two people makes half of the change that avoids their collision
//	linear program      the search for the best velocity that every half-plane allows: nearest
//
// Read orca.go first: [Solver.Velocity] chooses one person's velocity. program.go is the search that it ends with,
// and walls.go makes the half-planes of walls. predict.go walks a whole crowd, and makes a predictor of that.
package orca
