// Package nn builds the computations that Footfall's models train and run, as Gorgonia graphs, and has the
// optimiser that trains them. It knows no model.
//
// A graph is mostly made of fused operations. Each does a whole layer or loss in one call, on float32 matrices,
// and has its own code for its gradient (see [Function]). Gorgonia chains those gradients and puts the operations
// in order. Its own operations, called stock here, are slower, and serve the terms that users add to a model.
//
// All memory is allocated when a graph is built, with room for a fixed number of rows. Only the leading rows
// that are in use, the live ones, are computed (see [Extent]). A row is usually one person, or one pair of people.
//
// A model declares its layers in a [Params], and describes its computation to [Compile]. Then, as often as it
// likes, it fills the inputs and calls [Graph.Run] or [Graph.Gradient]. Throughout, dX is the gradient of the
// loss with respect to X.
//
// Read params.go, value.go and graph.go first, and then loss.go for the simplest fused operations. After those:
//
//   - dense.go, lstm.go, gather.go and attend.go are the other layers.
//   - stage.go is what a model asks of the training loop, and optimiser.go takes one step of it.
//   - op.go, machine.go and replay.go fit fused operations into Gorgonia, and run them without allocating.
//   - stock.go and adapter.go let stock operations join a graph, and rowwise.go runs them by themselves.
//   - pool.go keeps compiled graphs between forecasts.
package nn
