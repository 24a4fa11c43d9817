// Package eval scores predictors against recordings. A predictor is handed observations and nothing
// else; whatever does read the truth is labelled oracle in the result.
//
// A window is one person's observed past with its true future. A [Protocol] chooses the windows, and a [Trial] is a
// frame that has some. The predictor forecasts each trial, each forecast is measured against the truth, and the
// measurements are averaged into a [Result]. [Score] does all of that. [ScoreForecasts] takes forecasts that were made
// elsewhere, and [ScoreLive] plays a recording's own rows to a predictor that may learn from them.
//
// The field's names for things:
//
//   - A sample is one forecast path of a person.
//   - ADE, the average displacement error, is a sample's mean distance from the truth over the steps of a window.
//   - FDE, the final displacement error, is that distance at the last step.
//   - Best of K: with K samples, a window's ADE and FDE are each the least that any sample has.
//   - JADE and JFDE, the joint errors of Weng et al. (2023), hold everyone in a frame to the same sample.
//     CR is that paper's collision rate.
//   - KDE NLL is the negative log-likelihood of the truth under a kernel density estimate from the samples.
//   - The energy paper is Tao et al., "Fast and Accurate Multi-Agent Trajectory Prediction For Crowded Unknown Scenes".
//
// Read eval.go first, with settings.go beside it. Then follow a forecast through trials.go (which frames), metrics.go
// (one frame's errors) and summary.go (their averages) to result.go. live.go is the live protocol, and compare.go
// averages and subtracts results. groups.go and links.go stand apart: they score groups and tracks, not forecasts.
package eval
