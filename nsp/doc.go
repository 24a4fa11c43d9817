// Package nsp is Neural Social Physics (Yue, Manocha and Wang, 2022).
//
// A goal sampler proposes several routes for each person, each a few waypoints long, and one best guess. Three forces
// then walk everyone along their routes together, a step at a time; that is a rollout. Small networks set the strengths
// of the forces. A conditional variational autoencoder (CVAE) varies the routes if more samples are wanted than there
// are routes. Last, the guard keeps the finished paths out of walls and bodies.
//
// The paper's names for things are:
//
//	Goal Sampling Network   the goal sampler, which here is a perceptron with attention, and not two U-Nets
//	F_goal, τ               the goal force, and the time in which it reaches the desired velocity
//	Goal-Network            the network that gives τ
//	F_col, k, r_col         the collision force, its strength, and the distance over which it fades
//	Collision-Network       the network that gives k, for each walker and neighbour
//	Ω                       the view sector, which holds the neighbours who push a walker
//	F_env, k_env            the environment force, away from obstacles, and its strength
//	r_env, λ_weak           the size of the view of the ground, and the share of k_env for a lawn
//	α                       the residual, by which the truth strays from a forecast; the CVAE models it
//
// In identifiers, a mode is the number of a route. ADE and FDE are the mean and the final distance from the truth.
//
// Read predict.go first, and then addStep in rollout.go, which is the physics; forces.go has each force. Every network
// works in the walker's own frame (frame.go). The goal sampler is in sampler.go, and what it sees in features.go.
// Training starts in stages.go, and export in onnx.go. docs/nsp.md says how the model differs from the paper.
//
// A type with Forward and Backward methods is one operation of a graph, with its gradient. Its comment lists its inputs
// in order. A name such as dForce is the gradient of the loss with respect to that value.
package nsp
