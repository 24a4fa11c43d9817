// Package models is the front door of Footfall: it gives a Go program the same predictors as the command.
//
// [New] builds any model by name, [NewLive] a whole live predictor that takes a sensor's frames, and [Train]
// a checkpoint. [Open] reads a checkpoint, and [WithRegions] adds regions to any predictor's forecasts.
//
// The models and their papers belong to other packages. These names are used throughout:
//
//   - sample: one forecast path of a person;
//   - goal sampler: the network of Neural Social Physics (NSP) that proposes where a person is going.
//     Each proposal is a route, and its single best route is the best guess;
//   - energy prior: the learned centre and spread of the energy's parameters;
//   - site: what a live predictor has learned about a place;
//   - region: an ellipse that holds a person with a stated probability;
//   - guard: the rules that keep finished paths out of walls and bodies.
//
// Read catalogue.go first: all that is known about a model stands in its entry there.
// Then read new.go and build.go, which turn an entry into a predictor.
//
// For the live predictor, read frame.go for what goes in and comes out, and then live.go. A frame is checked and
// learned from in admit.go, and its forecast is steered towards goals and around a robot in steer.go.
// site.go and regions.go connect the two packages that learn, internal/site and internal/region.
package models
