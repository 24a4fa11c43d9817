package maxent

import (
	"errors"

	"gonum.org/v1/gonum/mat"
)

// instants is the number of evenly spaced times along a path at which distances are measured. The last is at the goal.
// More would catch briefer encounters, and the work grows in proportion.
const instants = 24

// space is the splines of one duration under one set of weights.
//
// A lone walker's cost is quadratic in the free controls, so those have a Gaussian distribution. The space gives them
// whitened coordinates z, in which that is the standard normal: the controls are the likeliest ones plus root·z, and
// the cost is the least cost plus ½|z|². The search and the sampler can then use one step size for every direction.
type space struct {
	weights      Weights
	duration     float64   // s
	acceleration quadratic // the integral of the squared acceleration
	velocity     quadratic // the integral of the squared speed

	positions  [instants]basis         // from the controls to the position at each instant
	covariance mat.SymDense            // of a lone walker's free controls, along one axis
	root       [free][free]float64     // from z to the free controls: a square root of the covariance
	whitened   [instants][free]float64 // from z to the position at each instant
}

func newSpace(w Weights, duration float64) (*space, error) {
	s := &space{weights: w, duration: duration}
	s.integrate()
	if err := s.whiten(); err != nil {
		return nil, err
	}
	for t := range s.positions {
		s.positions[t], _, _ = hermite(float64(t+1)/instants, duration)
		for i := range free {
			for j := range free {
				s.whitened[t][j] += s.positions[t][i] * s.root[i][j]
			}
		}
	}
	return s, nil
}

// gaussPoints are the three points of Gauss–Legendre quadrature from 0 to 1.
// They integrate a polynomial of up to the fifth degree exactly, and a piece's squared speed is of the fourth.
var gaussPoints = [...]struct{ at, weight float64 }{
	{at: 0.1127016653792583, weight: 5. / 18},
	{at: 0.5, weight: 8. / 18},
	{at: 0.8872983346207417, weight: 5. / 18},
}

// integrate sets the features of velocity and acceleration.
func (s *space) integrate() {
	for piece := range pieces {
		for _, gauss := range gaussPoints {
			_, velocity, acceleration := hermite((float64(piece)+gauss.at)/pieces, s.duration)
			seconds := gauss.weight * s.duration / pieces
			for i := range controls {
				for j := range controls {
					s.velocity[i][j] += seconds * velocity[i] * velocity[j]
					s.acceleration[i][j] += seconds * acceleration[i] * acceleration[j]
				}
			}
		}
	}
}

// whiten sets the covariance and its root.
func (s *space) whiten() error {
	// The precision, which is the inverse of the covariance, is the second derivative of a lone walker's cost.
	precision := mat.NewSymDense(free, nil)
	for i := range free {
		for j := range i + 1 {
			precision.SetSym(i, j, 2*s.own(i, j))
		}
	}
	precision.SetSym(startVelocity, startVelocity, precision.At(startVelocity, startVelocity)+2*s.weights.Start)

	var factor mat.Cholesky
	if !factor.Factorize(precision) || factor.InverseTo(&s.covariance) != nil {
		return errors.New("the maxent weights do not make a distribution; train it again")
	}

	// The precision is UᵀU for an upper triangle U, so the inverse of U is a root of the covariance.
	var upper, inverse mat.TriDense
	factor.UTo(&upper)
	_ = inverse.InverseTri(&upper) // no worse conditioned than the matrix just inverted
	for i := range free {
		for j := range free {
			s.root[i][j] = inverse.At(i, j)
		}
	}
	return nil
}

// own is the coefficient of the product of controls i and j in the cost of a walker's own acceleration and velocity.
func (s *space) own(i, j int) float64 {
	return s.weights.Acceleration*s.acceleration[i][j] + s.weights.Velocity*s.velocity[i][j]
}

// likeliest is a lone walker's best spline from the origin to a goal, for an observed velocity.
// Its free controls are the covariance times the pull, which is minus the cost's gradient where they are all zero.
func (s *space) likeliest(velocity, goal vec) (best spline) {
	best[goalPosition] = goal
	for j := range free {
		pull := goal.Scale(-2 * s.own(j, goalPosition))
		if j == startVelocity {
			pull = pull.Add(velocity.Scale(2 * s.weights.Start))
		}
		for i := range free {
			best[i] = best[i].Add(pull.Scale(s.covariance.At(i, j)))
		}
	}
	return best
}

// ownFeatures are the features of one walker's path that involve nobody else. velocity is the observed one.
func (s *space) ownFeatures(path *spline, velocity vec) features {
	jump := path[startVelocity].Sub(velocity)
	return features{
		accelerationFeature: s.acceleration.of(path),
		velocityFeature:     s.velocity.of(path),
		startFeature:        jump.Dot(jump),
	}
}

// leastCost is the cost of the likeliest spline.
func (s *space) leastCost(velocity, goal vec) float64 {
	best := s.likeliest(velocity, goal)
	return s.weights.cost(s.ownFeatures(&best, velocity))
}
