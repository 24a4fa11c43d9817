package link

import (
	"math"

	"github.com/footfall/footfall/data"
)

// The motion model is a constant-velocity Kalman filter. These are its variances along each axis.
const (
	// sensorVariance, in m², is that of a detection. Larger smooths tracks more, and follows their turns later.
	sensorVariance = 0.06 * 0.06
	// newSpeedVariance, in m²/s², is that of the velocity of someone seen once, who may be walking any way.
	newSpeedVariance = 1.1 * 1.1
	// drift, in m²/s² a second, is how fast the velocity's variance grows as people change pace and heading.
	// Larger follows turns sooner, and tells people who are close together apart less well.
	drift = 0.12
)

// track is the filter's estimate of one person.
type track struct {
	id       int
	position data.Vec // m
	velocity data.Vec // m/s

	// The uncertainty is the same along both axes, and independent between them.
	positionVariance float64 // m²
	covariance       float64 // m²/s, of position with velocity
	velocityVariance float64 // m²/s²

	seen float64 // s, the time of the last detection
}

// newTrack starts a track at a detection, at rest but with a very uncertain velocity.
func newTrack(id int, detection data.Vec) track {
	return track{
		id:               id,
		position:         detection,
		positionVariance: sensorVariance,
		velocityVariance: newSpeedVariance,
	}
}

// project moves the track dt seconds ahead at its velocity. Its uncertainty grows as under random acceleration.
// Each update needs the old values of those below it.
func (t *track) project(dt float64) {
	t.position = t.position.Add(t.velocity.Scale(dt))
	t.positionVariance += dt * (2*t.covariance + dt*(t.velocityVariance+dt*drift/3))
	t.covariance += dt * (t.velocityVariance + dt*drift/2)
	t.velocityVariance += dt * drift
}

// correct is the Kalman update: it moves the estimate towards a detection, the further the less sure it was.
func (t *track) correct(detection data.Vec) {
	miss := detection.Sub(t.position)
	missVariance := t.positionVariance + sensorVariance

	t.position = t.position.Add(miss.Scale(t.positionVariance / missVariance))
	t.velocity = t.velocity.Add(miss.Scale(t.covariance / missVariance))

	t.velocityVariance -= t.covariance * t.covariance / missVariance // first, since it needs the old covariance
	t.covariance = t.covariance * sensorVariance / missVariance
	t.positionVariance = t.positionVariance * sensorVariance / missVariance
}

// surprise is the negative log-likelihood of a detection, per m², under Student's t distribution around the track.
// Its tails are heavier than a Gaussian's, since people do stop and turn at once.
func (t *track) surprise(detection data.Vec) float64 {
	const freedom = 6 // degrees of freedom; fewer forgive a large miss more
	miss := detection.Sub(t.position)
	missVariance := t.positionVariance + sensorVariance
	squaredDeviations := miss.Dot(miss) / missVariance
	return math.Log(2*math.Pi*missVariance) + (freedom+2)/2*math.Log1p(squaredDeviations/freedom)
}
