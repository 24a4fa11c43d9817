package energy

import "math"

// Slopes holds, for each trait of a person, its effect on the logarithm of each parameter. Each lies between −1000
// and 1000, and 0 has no effect. Steeper slopes tell people apart more, but also pass on more of their traits' noise.
// Training sets only the first three, and only for λ₁ and λ₂.
type Slopes struct {
	// Offset applies to everyone who has an observed move.
	Offset Params `json:"offset"`
	// Speed is for each m/s of desired speed, up to 3.
	Speed Params `json:"speed"`
	// Roughness is for each unit, up to 1, of the square root of the mean change in velocity a step, in m/s.
	Roughness Params `json:"roughness"`
	// Crowding is for each 6 people or points of obstacles nearby: from alone to surrounded.
	Crowding Params `json:"crowding"`
	// InGroup applies to someone who has a companion.
	InGroup Params `json:"in_group"`
}

// The place of each trait in traits, and of its slopes in Slopes.rows.
const (
	offsetTrait = iota
	speedTrait
	roughnessTrait
	crowdingTrait
	inGroupTrait
	traitCount
)

// traits describe a person and their crowd. Slopes says what each is.
type traits [traitCount]float64

func (s *Slopes) rows() [traitCount]*Params {
	return [...]*Params{
		offsetTrait:    &s.Offset,
		speedTrait:     &s.Speed,
		roughnessTrait: &s.Roughness,
		crowdingTrait:  &s.Crowding,
		inGroupTrait:   &s.InGroup,
	}
}

// traitsOf describes the person who made some moves. Someone without a move gets all zeros, which shift nothing.
func traitsOf(moves []move) traits {
	// These caps keep the slopes from being carried far beyond walkers.
	const (
		fastest  = 3 // m/s
		roughest = 1 // m/s of change in velocity a step
	)
	if len(moves) == 0 {
		return traits{}
	}
	last := moves[len(moves)-1]

	roughness := 0.0
	for _, m := range moves {
		roughness += m.taken.Dist(m.velocity) / float64(len(moves))
	}
	inGroup := 0.0
	if last.inGroup {
		inGroup = 1
	}
	return traits{
		offsetTrait:    1,
		speedTrait:     min(last.speed, fastest),
		roughnessTrait: math.Sqrt(min(roughness, roughest)),
		crowdingTrait:  float64(len(last.others)) / mostPeople,
		inGroupTrait:   inGroup,
	}
}

// shift moves a point of the search box by a person's traits.
func (s *Slopes) shift(x point, own traits) point {
	for t, trait := range own {
		for i, slope := range s.rows()[t].Values() {
			x[i] += trait * slope / logRange[i]
		}
	}
	for i := range x {
		x[i] = intoBox(x[i])
	}
	return x
}
