// Package intake stands between a real sensor and the live predictor, and catches the sensor's faults.
//
// A frame meets its three parts in this order, which is also the order to read them in:
//
//   - [Clock] tells a late frame from a clock that has restarted (clock.go);
//   - [Units] notices positions and times that seem to be in another unit (units.go);
//   - [Tracks] tells a person from someone else to whom the tracker has given their id (tracks.go).
//
// The parts do not depend on each other; models/admit.go joins them. docs/live.md lists each fault and its result.
package intake
