// Package experiment runs the studies that span several models. It trains and scores them, and hands the results to
// package report to present.
//
//   - A [Study] compares the energy's parameters as learned in training with those fitted online to each person.
//   - A [LiveStudy] asks what each level of learning adds as the live predictor watches a place.
//   - A [Benchmark] trains and scores every fold and seed of a data set or, by [Benchmark.Rank], ranks
//     configurations on validation rows. It keeps each finished run in a file, so it can be resumed, and shared
//     among processes.
//   - [CrossValidate] scores models on stretches of one recording.
//   - [JudgeFineTuning] says whether further training helped a checkpoint.
//
// A fold holds one scene of a data set out for testing. NSP is Neural Social Physics, whose goal sampler proposes
// the routes that people may take. The energy predictor gives each person the velocity of least energy. Its energy
// prior, the centre and spread of the energy's parameters, is learned either by gradients ("autodiff") or by the
// salp swarm algorithm (SSA); online, a swarm then fits each person. ADE is the mean distance from a forecast to
// the truth, and FDE that distance at the last step.
//
// Read study.go first, for how a row of a table is scored, and then compare.go. For the benchmark, go from
// benchmark.go to fold.go and summary.go. live.go stands alone.
package experiment
