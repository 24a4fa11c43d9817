// Package data reads pedestrian tracks and maps, and cuts them into what models see.
//
// A file becomes a [Table] of rows, and a table becomes a [Recording] on a regular time step. A recording gives
// an [Observation] for each frame, which cannot hold the future, and a model answers that with a [Forecast].
// A [Stream] makes the same observations from a live sensor, and a [Dataset] divides files into training,
// validation and test recordings.
//
// Positions are in metres and times in seconds, except that a table keeps its file's own [Clock].
//
// # Words
//
//   - A row is one position of one person at one time.
//   - A tick is the unit of a file's clock: one frame number, or one unit of its time column.
//   - A track is one person's rows, up to a long gap or an impossible jump.
//   - A step is the time between two frames of a recording, which is 0.4 s in the benchmarks.
//   - A window is an observed past with its future: 8 and 12 points in the benchmarks.
//   - A sample is one forecast path of a person.
//   - A fold is one division of a data set, named after the scene that it holds out for testing.
//   - ETH/UCY and SDD, the Stanford Drone Dataset, are the field's two usual benchmarks.
//
// # Where to start
//
// Read observation.go and forecast.go first: they hold what every model takes and gives. Then follow the rows
// through table.go, resample.go, recording.go and history.go. stream.go is their live counterpart,
// dataset.go and split.go make the folds, and map.go describes the ground.
//
// Reading a file starts in read.go, which chooses a parser that hands rows to builder.go. For CSV and its like,
// layout.go finds the columns, review.go checks them against the first rows, and delimited.go reads the rest.
// Last, units.go converts to metres, and plausible.go checks that the result shows people walking.
package data
