// Package stream is the line protocol of `footfall predict --stream`: JSON in and out of a [models.Live].
//
// A tracker writes a line for each frame, with the time and the positions of everyone in view, and gets back a line
// with their forecasts. A line that cannot be used gets an error line, and the stream goes on. docs/live.md lists
// the keys in both directions.
//
// The stream has a unit of length of its own, and may count time in frames or in a clock's ticks. Those stay in this
// package: the predictor sees only metres and seconds.
//
// Read stream.go first, for the loop that serves. The other files follow a line on its way:
//
//   - lines.go cuts the input into lines.
//   - scan.go mends what is not quite JSON, and finds unknown keys.
//   - jsonline.go has the types that a line is decoded into.
//   - request.go turns those into a [models.Frame].
//   - answer.go turns the forecast into the line that goes out.
package stream
