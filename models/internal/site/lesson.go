package site

// The columns of a lesson's proposals, and of the trust in them. A saved site holds them in this order.
const (
	byParameters = iota
	byNetwork
	byMemory
	byOwnCourse // the person returns to their usual velocity
	byOwnSpeed  // the person returns to their usual speed
	byOwnMisses // the person is missed as they were before
	proposalCount
)

// A lesson has a person's mean velocity over each of these numbers of steps. More are steadier, and older.
const (
	latestSteps   = 2
	velocitySteps = 4
	longerSteps   = 7
)

// lesson is one forecast of one person, with what it was made from and, in the end, what really happened.
// Velocities are m/s along the ground's axes.
type lesson struct {
	time     float64 // s, when the forecast was made
	person   int     // their serial number, which is not their id
	position vec

	latest   vec // their velocity over latestSteps
	velocity vec // over velocitySteps
	longer   vec // over longerSteps
	surroundings

	familiar float64 // how many people had been seen who moved like this
	features features
	newcomer bool // with less than a full past

	guess      outline                // the goal sampler's best guess
	routes     []outline              // all its routes, uncorrected
	proposals  [proposalCount]outline // changes to the best guess
	correction outline                // the blend of them that was used

	truth outline
	known int // how many knots of the truth are filled in
	// weight is less for someone who has stayed long, so that one person cannot outweigh a crowd.
	weight float64
}

// pace is the unit in which changes of velocity are measured, in m/s: faster people stray farther.
func (l *lesson) pace() float64 {
	const (
		atRest   = 0.4 // m/s
		perSpeed = 0.6 // so a pace is 1 m/s for someone who walks at 1 m/s
	)
	return atRest + perSpeed*l.velocity.Len()
}

// ahead is the person's heading, as a unit vector. Someone at rest faces along X.
func (l *lesson) ahead() vec {
	if heading := l.velocity.Unit(); heading != (vec{}) {
		return heading
	}
	return vec{X: 1}
}
