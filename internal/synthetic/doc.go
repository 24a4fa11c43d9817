// Package synthetic makes up pedestrians, for the demo, for training without data and for tests.
// One seed always gives the same people.
//
// [Crowd] simulates people who cross the [Square] under Helbing's social forces, and [Split] makes recordings of
// such crowds for training, validation and testing. [Scene] is a single observation of any number of people.
// [Corner] is a place where everyone turns, which a predictor can know only by having watched that place.
//
// Read synthetic.go first, for the square and its crowd. scene.go and corner.go each stand alone.
package synthetic
