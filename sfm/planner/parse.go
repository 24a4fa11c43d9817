package planner

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The limits of a formula, which bound the work of reading and evaluating it.
const (
	maxNesting = 32   // levels of operators and brackets
	maxLength  = 4096 // bytes
	maxBound   = 60   // s, for one bound and for nested bounds together
)

// tokenPattern matches any spaces and then captures a token: a word, a number,
// an operator of two characters, or any one character. At the end of the text it captures nothing.
var tokenPattern = regexp.MustCompile(`^\s*([A-Za-z_]+|-?[0-9.]+|<=|>=|&&|\|\||\S)?`)

// ParseFormula reads a formula such as
//
//	G[3] (clearance > 0.1 and spread < 1.5) and F[3] progress > 1
//
// Bounds are seconds, and may also be written F<=3. From tightest to loosest: not, X, F and G; U; and; or.
func ParseFormula(text string) (Formula, error) {
	if len(text) > maxLength {
		return Formula{}, fmt.Errorf("the formula is past the limit of %d bytes; shorten it", maxLength)
	}

	p := &parser{text: text}
	p.advance()
	root := p.disjunction()
	if p.token != "" {
		p.fail("expected and, or, U or the end")
	}
	return Formula{text: text, root: root}, p.err
}

// parser reads a formula by recursive descent, with a method for each level of precedence.
type parser struct {
	text  string
	token string // the one in hand; empty at the end
	at    int    // the byte at which the token starts
	next  int    // the byte after it
	depth int    // of nesting
	err   error  // the first that was found
}

// advance reads the next token.
func (p *parser) advance() {
	const (
		withSpaces = 0 // the whole match
		tokenAlone = 1 // its captured group
	)
	match := tokenPattern.FindStringSubmatch(p.text[p.next:])
	p.token = match[tokenAlone]
	p.next += len(match[withSpaces])
	p.at = p.next - len(p.token)
}

// fail keeps the first error and ends the input, so that parsing unwinds.
func (p *parser) fail(cause string) {
	if p.err == nil {
		found := strconv.Quote(p.token)
		if p.token == "" {
			found = "the end"
		}
		character := utf8.RuneCountInString(p.text[:p.at]) + 1
		p.err = fmt.Errorf("formula, character %d: %s, found %s", character, cause, found)
	}
	p.token = ""
	p.next = len(p.text)
}

// take moves past the token if it is one of these spellings, in either case, and reports whether it was.
func (p *parser) take(spellings ...string) bool {
	found := slices.ContainsFunc(spellings, func(s string) bool { return strings.EqualFold(s, p.token) })
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(spelling string) {
	if !p.take(spelling) {
		p.fail("expected " + spelling)
	}
}

// disjunction reads "a or b or …", which binds most loosely.
func (p *parser) disjunction() *node {
	n := p.conjunction()
	for p.take("or", "||", "|", "∨") {
		n = &node{op: opOr, left: n, right: p.conjunction()}
	}
	return n
}

// conjunction reads "a and b and …".
func (p *parser) conjunction() *node {
	n := p.until()
	for p.take("and", "&&", "&", "∧") {
		n = &node{op: opAnd, left: n, right: p.until()}
	}
	return n
}

// until reads "a U[t] b", which groups to the right, or a alone.
func (p *parser) until() *node {
	left := p.unary()
	if !p.take("U") {
		return left
	}
	seconds := p.bound()
	return &node{op: opUntil, left: left, seconds: seconds, right: p.nested(p.until)}
}

// nested calls parse one level deeper, unless that is past the limit.
func (p *parser) nested(parse func() *node) *node {
	p.depth++
	if p.depth > maxNesting {
		p.fail(fmt.Sprintf("nesting is past the limit of %d levels", maxNesting))
		return nil
	}
	defer func() { p.depth-- }()
	return parse()
}

func constant(value bool) *node { return &node{op: opAtom, test: func(moment) bool { return value }} }

func not(n *node) *node { return &node{op: opNot, left: n} }

// eventually is "F[seconds] n", written as "true U[seconds] n".
func eventually(seconds float64, n *node) *node {
	return &node{op: opUntil, left: constant(true), seconds: seconds, right: n}
}

// unary reads what binds most tightly: a prefix operator with its operand,
// a formula in brackets, a constant or a comparison.
func (p *parser) unary() *node {
	switch {
	case p.take("not", "!", "¬"):
		return not(p.nested(p.unary))
	case p.take("X"):
		n := &node{op: opNext, seconds: oneStep}
		if p.token == "[" || p.token == "<=" || p.token == "≤" {
			n.seconds = p.bound()
		}
		n.left = p.nested(p.unary)
		return n
	case p.take("F"):
		seconds := p.bound()
		return eventually(seconds, p.nested(p.unary))
	case p.take("G"): // something always holds if it does not eventually fail
		seconds := p.bound()
		fails := not(p.nested(p.unary))
		return not(eventually(seconds, fails))
	case p.take("("):
		n := p.nested(p.disjunction)
		p.expect(")")
		return n
	case p.take("true"):
		return constant(true)
	case p.take("false"):
		return constant(false)
	}
	return p.comparison()
}

// bound reads the seconds of a temporal operator, written as [3] or <=3.
func (p *parser) bound() float64 {
	bracketed := p.take("[")
	if !bracketed && !p.take("<=", "≤") {
		p.fail("expected a bound in seconds, such as [3]")
	}

	// The range is checked before the number is taken, so that an error points at it.
	if seconds, err := strconv.ParseFloat(p.token, 64); err == nil && (seconds < 0 || seconds > maxBound) {
		p.fail(fmt.Sprintf("expected a bound of 0 to %d seconds", maxBound))
	}
	seconds := p.number()
	if bracketed {
		p.expect("]")
	}
	return seconds
}

// number reads a number. It must have a digit, since ParseFloat also accepts words such as NaN and Inf.
func (p *parser) number() float64 {
	value, err := strconv.ParseFloat(p.token, 64)
	if err != nil || !strings.ContainsAny(p.token, "0123456789") {
		p.fail("expected a number")
	}
	p.advance()
	return value
}

// comparison reads a quantity, a relation and a number, such as "spread < 1.5".
func (p *parser) comparison() *node {
	column := slices.Index(quantityNames[:], strings.ToLower(p.token))
	if column < 0 {
		p.fail("expected clearance, distance, progress, spread, not, X, F, G or (")
	}
	p.advance()

	orEqual := strings.ContainsAny(p.token, "=≤≥")
	below := p.take("<", "<=", "≤")
	if !below && !p.take(">", ">=", "≥") {
		p.fail("expected <, <=, > or >=")
	}
	limit := p.number()

	test := func(m moment) bool {
		value := m[column]
		if value == limit {
			return orEqual
		}
		return (value < limit) == below
	}
	return &node{op: opAtom, test: test}
}
