package planner

import "math"

// moment is one state of a trace: what is measured at one step of a simulated future.
type moment [quantities]float64

// The columns of a moment.
const (
	clearance  = iota // m between any member's body and anyone else's, or a wall
	distance          // m from the group's centre to the waypoint
	progress          // m by which distance has fallen
	spread            // m from the centre to the farthest member
	quantities        // the number of columns
)

// quantityNames is what a formula calls each column.
var quantityNames = [quantities]string{
	clearance: "clearance",
	distance:  "distance",
	progress:  "progress",
	spread:    "spread",
}

// Formula is a property of a future, in bounded linear temporal logic. ParseFormula makes one.
type Formula struct {
	text string
	root *node
}

// String returns the text that the formula was read from.
func (f Formula) String() string { return f.text }

// operator is the kind of a node.
type operator int

const (
	opAtom  operator = iota // test holds at this moment
	opNot                   // left does not hold
	opAnd                   // both left and right hold
	opOr                    // left or right holds
	opNext                  // left holds after the bound
	opUntil                 // right holds within the bound, and left until then; F and G are written with it
)

// node is a part of a formula: an operator and its operands.
type node struct {
	op          operator
	left, right *node             // nil where the operator takes fewer
	seconds     float64           // the bound of opNext or opUntil, and otherwise 0
	test        func(moment) bool // of opAtom
}

// oneStep stands for the bound of an X that was written without one.
const oneStep = -1

// steps is the node's own bound, in steps of dt seconds.
func (n *node) steps(dt float64) int {
	const rounding = 1e-9 // keeps an exact multiple of dt from losing a step
	if n.seconds == oneStep {
		return 1
	}
	return int(math.Floor(n.seconds/dt + rounding))
}

// reach is how many steps ahead the node looks, with its operands.
func (n *node) reach(dt float64) int {
	if n == nil {
		return 0
	}
	return n.steps(dt) + max(n.left.reach(dt), n.right.reach(dt))
}

// holds reports whether a trace of reach+1 moments, dt seconds apart, satisfies the formula.
func (f Formula) holds(trace []moment, dt float64) bool { return f.root.truth(trace, dt)[0] }

// truth evaluates the node at every moment, in time linear in the trace. Whatever lies past its end is false.
func (n *node) truth(trace []moment, dt float64) []bool {
	if n.op == opAtom {
		values := make([]bool, len(trace))
		for t := range trace {
			values[t] = n.test(trace[t])
		}
		return values
	}

	// values starts as the truth of the left operand, and is overwritten with the node's own.
	values := n.left.truth(trace, dt)
	var right []bool
	if n.right != nil {
		right = n.right.truth(trace, dt)
	}
	bound := n.steps(dt)

	switch n.op {
	case opNot:
		for t, left := range values {
			values[t] = !left
		}
	case opAnd:
		for t, left := range values {
			values[t] = left && right[t]
		}
	case opOr:
		for t, left := range values {
			values[t] = left || right[t]
		}
	case opNext:
		later := values[min(bound, len(values)):]
		known := copy(values, later)
		clear(values[known:])
	case opUntil:
		// witness is the first moment from t on at which right holds, provided that left holds until then.
		const never = math.MaxInt
		witness := never
		for t := len(values) - 1; t >= 0; t-- {
			if right[t] {
				witness = t
			} else if !values[t] {
				witness = never
			}
			values[t] = witness <= t+bound
		}
	}
	return values
}
