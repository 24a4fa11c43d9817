// Package energy is the energy-function predictor of Tao, Li, Liang, Shi and Xu, "Fast and Accurate Multi-Agent
// Trajectory Prediction For Crowded Unknown Scenes". At each step a person takes the velocity v of least energy:
//
//	E(v) = |v − v₀|²                     damping: keep the last velocity, v₀
//	     + λ₁·(|v| − u)²                 speed: keep the desired speed, u
//	     − λ₂·h·v/|v|                    direction: follow the heading h, a unit vector towards the goal
//	     + λ₃·Σⱼ cos(v₀, vⱼ)·nⱼ·v/|v|    attraction: turn towards each companion j who walks the same way
//	     + λ₄·(|v| − ū)²                 group: keep the group's mean desired speed, ū
//	     + Σⱼ D(rⱼ)·nⱼ·(vⱼ − v)          collision: move away from each person or obstacle j nearby
//
//	D(r) = w/(2d)·(d − r + √((d − r)² + α))
//
// Here j has the velocity vⱼ and is rⱼ away, and nⱼ is the unit vector from j to the person. The influence D falls
// from about w at contact to about 0 at the distance d, and α rounds off the corner there. Someone who walks alone
// has no attraction or group term. Numbers in brackets, as in (equation 13), point to the paper.
//
// The seven parameters λ₁ to λ₄, w, d and α, which the paper calls Θ, are [Params]. They are learned offline as an
// energy prior ([Prior]), fitted to each person online by the salp swarm algorithm (SSA), or both. Every fit works in
// the search box, where each parameter's range is mapped to 0 to 1. A goal sampler ([Guide]) may supply h and u, which
// otherwise come from the person's past. A program can add a [Term] of its own to the energy.
//
// Read energy.go first, for the energy, then solver.go for its minimum and predictor.go for a whole forecast, which
// goes through groups.go, scene.go, online.go, heading.go and rollout.go. The offline fit starts in fit.go, and a
// program's own terms in term.go. Where a gradient is carried backwards, dX is the loss's gradient with respect to X.
package energy
