// Package train fits every model with one loop, and writes checkpoints from
// which an interrupted run resumes bit for bit.
//
// [Run] turns its [Settings] into a list of jobs, does them in order, and saves after each. A job is one of:
//
//   - a stage of gradient descent that a model asks for, such as that of NSP's goal sampler;
//   - a fit of the energy prior, which is the learned centre and spread of the energy's parameters;
//   - a search by the salp swarm algorithm (SSA), for a model with a few parameters and no gradient;
//   - a user's own [Fitter].
//
// A descent is reviewed at intervals. A review scores a running average of the weights on the validation rows, keeps
// it if it is the best so far, and saves. Test rows play no part.
//
// Read train.go first, and then loop.go, which is the descent. settings.go has what a caller chooses, and prepare.go
// checks it against the data. jobs.go, energy.go and swarm.go make the jobs, and resume.go saves and restores a run.
// docs/training.md is the guide for users.
package train
