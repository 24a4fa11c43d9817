// Package site learns the place that a live predictor watches, from what became of its own forecasts.
// What it has learned about one place is a site. The method follows no paper; docs/live.md describes it for users.
//
// The goal sampler proposes where each person is going, and its single best route is the best guess. A few seconds
// after each forecast the truth is known, and the forecast becomes a lesson (lesson.go). Four levels learn from the
// lessons, and each makes a proposal, which is a change to the best guess:
//
//   - the site's parameters, a few readable numbers (parameters.go);
//   - a small network, trained as it goes on what the parameters miss (features.go, network.go, trainer.go);
//   - a memory of the misses at each spot (memory.go);
//   - the person, over their whole stay (walker.go).
//
// A proposal counts only as far as it has earned: by how well the level's earlier proposals did before their truth
// was known (trust.go), and by how many people have been seen who moved like this one (familiarity.go). The blend
// of the proposals is the correction. A site that has seen nobody changes nothing.
//
// Routes, proposals and truths are all held as outlines: displacements at five times, the knots (outline.go).
// A miss is the truth less a forecast. The parameters and the trust are refitted (refit.go) by the salp swarm
// algorithm (SSA), a search that needs no gradients.
//
// Read site.go first, where [Site] corrects routes, and then learner.go, where [Learner] feeds it.
// Training makes the prior on the parameters (prior.go, fitprior.go), and store.go saves and loads a site.
package site
