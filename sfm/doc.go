// Package sfm is the physics that the models share: the social force laws, the
// integrator, the neighbour search, and the simulation of a crowd.
//
// A social force model treats a person as a particle. One force draws their velocity towards the one that
// they desire, and others push them away from people and obstacles. Forces are per unit mass, in m/s².
//
// There are two sets of laws. Those of Neural Social Physics (NSP) take their strengths from the caller,
// since package nsp learns them. [Helbing] is a whole model with fixed parameters, as Given-Wilson, Legay,
// Sedwards and Zendra state it. The papers' names are:
//
//	NSP            F_goal, F_col, F_env   GoalForce, Repulsion, ObstacleForce
//	               τ, k, r_col            tau, k, reach
//	Given-Wilson   τ, A, B, λ             Helbing's Tau, Strength, Range, Behind
//	               k₁, k₂, ξ              Helbing's Compression, Friction, Noise
//	               v⁰, θ_group            Particle.Desired, Cohesion
//
// Read forces.go first, for the state, the integrator and NSP's laws, and then helbing.go and crowd.go, which
// make a predictor of such laws. The rest can be read as needed:
//
//	surroundings.go   what a person sees of the map
//	neighbours.go     the search for people nearby
//	collisions.go     counting those who touch
//	clusters.go       finding who walks together
//	simulate.go       walking a crowd to its goals, with any model
//	navigate.go       the way round obstacles, for a simulation
//	crossing.go       drawing people for a simulation
package sfm
