// Package exchange lets a model that lives elsewhere be scored. It writes the observations of a protocol's trials,
// and reads the forecasts that answer them. docs/own-model.md describes the files.
//
// The names are those of a school exam:
//
//   - An [Exam] is every trial that a protocol sets on some recordings. A trial is one frame to forecast from.
//   - A window is one person at one trial. Only those that the protocol scores must be answered; the others are
//     there as neighbours.
//   - A sheet collects the rows of a file of forecasts, in any order. Once it is found complete, it gives [Answers].
//
// Positions are in metres. Frames are the recording's own frame numbers or timestamps, which are called ticks.
// Step 0 is the present, so the past has negative steps and a forecast starts at step 1.
//
// Read exchange.go first, and then windows.go for what is written. For what is read, go from answers.go to sheet.go;
// readcsv.go and readnpz.go each turn one format into the sheet's rows.
package exchange
