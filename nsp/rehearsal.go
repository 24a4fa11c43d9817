package nsp

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/sfm"
)

// A goal sampler that is fine-tuned on one place forgets all others, and its first training data is not at hand.
// So it rehearses: on invented people of every kind, it must keep answering as it did before.

// rehearsalWeight is the loss, in metres of ADE, for each squared unit by which an output drifts.
// From 0.01 to 0.3 little is forgotten; more learns the new place less well.
const rehearsalWeight = 0.02

// rehearsal fills a goal sampler's graph with invented people, and its target with a teacher's answers for them.
type rehearsal struct {
	config  Config
	student *samplerGraph // the one that is being trained
	target  *nn.Value     // the outputs that it should give
	teacher *reader       // the one from before fine-tuning
	ground  *data.Map     // of the invented scenes
}

// rehearsing adds a rehearsal to each training batch of the goal sampler.
func (m *Model) rehearsing(teacher *Model, newTask func(samplerSource) taskMaker, windows samplerSource) taskMaker {
	return func(size int, trained nn.Span) (task, error) {
		if trained == (nn.Span{}) { // validation judges by the new rows alone
			return newTask(windows)(size, trained)
		}
		answers, err := teacher.newReader(false)
		if err != nil {
			return task{}, err
		}

		withRehearsal := func(g *nn.Graph, size int) (batcher, *nn.Value) {
			own, ownLoss := windows(g, size)
			r := &rehearsal{config: m.config, teacher: answers, ground: synthetic.Square()}
			r.student = m.addSampler(g, min(size, readerRows))
			r.target = g.Input(r.student.own.Extent(), m.config.samplerOutputs())
			drift := nn.SquaredError(g, r.student.output, r.target, rehearsalWeight)
			return batchers{own, r}, nn.Sum(g, ownLoss, drift)
		}
		return newTask(withRehearsal)(size, trained)
	}
}

func (r *rehearsal) fill(_ *corpus.Corpus, _ bool, rng *rand.Rand) error {
	const rowsOfAScene = 4 // people who are drawn from each invented scene
	var (
		scene data.Observation
		index sfm.Index
	)
	r.student.reset()
	r.teacher.sampler.reset()
	for row := range r.student.views {
		if row%rowsOfAScene == 0 {
			scene = r.inventScene(rng)
			index.Reset(sfm.Present(scene.People), contextRadius)
		}
		person := rng.IntN(len(scene.People))
		r.student.add(scene, &index, person, distortion{zoom: 1})
		r.teacher.sampler.add(scene, &index, person, distortion{zoom: 1})
	}

	if err := r.teacher.graph.Run(); err != nil {
		return err
	}
	for row := range r.student.views {
		copy(r.target.Matrix().Row(row), r.teacher.sampler.output.Matrix().Row(row))
	}
	return nil
}

// inventScene scatters a few people, some of them together, at an open-air density.
func (r *rehearsal) inventScene(rng *rand.Rand) data.Observation {
	const (
		mostPeople     = 16
		side           = 12   // m, of the square that they are scattered over
		companionShare = 0.35 // of people, who walk beside the one before
		companionGap   = 0.7  // m between the two
		newcomerShare  = 0.1  // of people, whose past is cut short
		roughNoise     = 0.1  // m, the most noise that a scene has
		noisePower     = 4    // of a uniform draw, so that most scenes have far less
	)
	scene := data.Observation{Step: r.config.Step}
	if rng.Float64() > maplessShare {
		scene.Map = r.ground
	}
	low, high := r.ground.Bounds()
	centre := vec{X: low.X + (high.X-low.X)*rng.Float64(), Y: low.Y + (high.Y-low.Y)*rng.Float64()}
	noise := roughNoise * math.Pow(rng.Float64(), noisePower)

	var (
		walk data.Path // ends at the origin
		here vec
	)
	for i := range 1 + rng.IntN(mostPeople) {
		if i > 0 && rng.Float64() < companionShare {
			here = here.Add(frameOf(walk).left.Scale(companionGap))
		} else {
			walk = r.config.inventWalk(rng)
			here = centre.Add(vec{X: rng.Float64() - 0.5, Y: rng.Float64() - 0.5}.Scale(side))
		}

		past := corpus.Disturbed(walk, noise, rng)
		for t := range past {
			past[t] = past[t].Add(here)
		}
		if rng.Float64() < newcomerShare {
			past = past[rng.IntN(len(past)):]
		}
		scene.People = append(scene.People, data.Person{Past: past})
	}
	return scene
}

// inventWalk returns a past that ends at the origin: of someone who stands, or who walks and may turn or change speed.
func (c *Config) inventWalk(rng *rand.Rand) data.Path {
	const (
		standingShare = 0.15 // of people
		fastest       = 2.4  // m/s
		turning       = 0.3  // rad/s, at most, as a standard deviation
		speeding      = 0.3  // m/s², likewise
	)
	past := make(data.Path, c.Observed)
	if rng.Float64() < standingShare {
		return past
	}

	speed := fastest * (rng.Float64() + rng.Float64()) / 2 // middling speeds are the likeliest
	heading := 2 * math.Pi * rng.Float64()
	unrest := rng.Float64() // 0 for a steady walker
	turn := unrest * turning * rng.NormFloat64()
	change := unrest * speeding * rng.NormFloat64()

	// The walk is made backwards from the present.
	for t := len(past) - 2; t >= 0; t-- {
		past[t] = past[t+1].Sub(data.Heading(heading).Scale(speed * c.Step))
		heading += turn * c.Step
		speed = max(0, speed+change*c.Step)
	}
	return past
}
