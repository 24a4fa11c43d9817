// Package maxent is the maximum-entropy model of Kretzschmar, Kuderer and Burgard, "Learning to Predict Trajectories
// of Cooperatively Navigating Agents". It forecasts the paths of people who interact all together, as splines from
// where they are to their goals.
//
// Their paths x have a probability proportional to exp(−θ·f(x)). The features f measure such things as acceleration
// and closeness to others, θ holds their [Weights], and θ·f is the cost. Of all distributions with the same expected
// features this has the most entropy, so training adjusts θ until the model's features match those of real people.
//
// Two people can pass each other on either side, and no small change to their paths swaps the side. So the paths fall
// into homotopy classes, one for each choice of sides. A second distribution of the same form, with [ClassWeights],
// chooses the class. A forecast draws goals, then a class, and then paths within it.
//
// The paper's names for things are:
//
//	agent                  a person with a goal
//	composite trajectory   x, the paths of some agents: here a point z of a joint
//	homotopy class         ψ: here a class, with one bit for each branch, which is a pair who pass each other
//	κ                      the winding angle of a pair, whose sign tells the side
//	target position        a goal
//	demonstration          what some people really did
//
// Read model.go first, for the weights, and then predict.go. Below those, spline.go and space.go describe one person's
// paths, joint.go the cost of several, split.go who interacts, classes.go the sides, goals.go the goals, and
// optimise.go the search and the sampler. Training is in learn.go, demonstration.go and matching.go.
package maxent
