package ir

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/fathom-mip/fathom/gen/shape"
)

// StmtOp is the kind of a statement.
type StmtOp uint8

// The kinds of statement.
const (
	Eval        StmtOp = iota // X
	Assign                    // Lhs = Rhs, declaring those that are New
	Update                    // Lhs[0] = X, a Binary whose first operand is Lhs[0]
	Declare                   // var Lhs = Rhs; Rhs may be empty
	Define                    // the instances of Lhs[0].Var
	Block                     // Body
	If                        // X, Body, Else
	For                       // Init, X, Post, Body
	Range                     // Lhs := range X, Body
	Switch                    // X, Cases
	Once                      // Body, which a break may leave
	TypeSwitch                // Lhs := X.(type), Cases
	Select                    // Cases
	Send                      // X <- Rhs[0]
	Go                        // X
	Defer                     // X
	Jump                      // to Target, a return assigning Rhs to Lhs first
	Goto                      // Label
	Label                     // Label
	Fallthrough               //
)

// Stmt is a statement.
type Stmt struct {
	Op              StmtOp
	Pos             token.Pos
	X               *Expr
	Lhs, Rhs        []*Expr
	New             []bool
	Tok             token.Token // of an Update: INC, DEC or the assignment operator
	Init, Post      *Stmt
	Body, Else      []*Stmt
	Cases           []*Case
	Target          *Target
	Break, Continue *Target
	Label           string

	// Set by package flow.
	Soft    bool           // a Jump that only some plans take
	Leaves  bool           // it holds a soft Jump to a Target outside it
	Crossed []*Target      // the soft jumps that end this loop
	Decides []*Var         // the variables that this loop makes depend on decisions
	Yields  []*shape.Shape // the key and value of a Range; nil for plain data
}

// Case is a clause of a Switch, TypeSwitch or Select.
type Case struct {
	Default bool
	Values  []*Expr
	Types   []types.Type
	Comm    *Stmt
	Body    []*Stmt
}

// ToChain rewrites a Switch in f as a chain of If statements.
func (s *Stmt) ToChain(f *Func) {
	var body []*Stmt
	var tag *Var
	if s.X != nil {
		tag = NewVar(f, "", s.X.Type)
		tag.Idle = !slices.ContainsFunc(s.Cases, func(c *Case) bool { return !c.Default })
		body = append(body, &Stmt{Op: Assign, Pos: s.Pos, Lhs: []*Expr{tag.Use(s.Pos)}, Rhs: []*Expr{s.X}, New: []bool{true}})
	}
	binary := func(tok token.Token, x, y *Expr) *Expr {
		return &Expr{Op: Binary, Pos: y.Pos, Source: y.Source, Type: types.Typ[types.Bool], Tok: tok, Args: []*Expr{x, y}}
	}
	var rest []*Stmt
	if i := slices.IndexFunc(s.Cases, func(c *Case) bool { return c.Default }); i >= 0 {
		rest = s.caseBody(i)
	}
	for i, c := range slices.Backward(s.Cases) {
		var test *Expr
		for _, value := range c.Values {
			if tag != nil {
				use := tag.Use(value.Pos)
				use.Source = s.X.Source
				value = binary(token.EQL, use, value)
			}
			if test != nil {
				value = binary(token.LOR, test, value)
			}
			test = value
		}
		if test != nil {
			rest = []*Stmt{{Op: If, Pos: test.Pos, X: test, Body: s.caseBody(i), Else: rest}}
		}
	}
	s.Op, s.X, s.Cases, s.Body = Once, nil, nil, append(body, rest...)
}

// caseBody returns the statements of case i and of those it falls through to.
func (s *Stmt) caseBody(i int) []*Stmt {
	body := s.Cases[i].Body
	if n := len(body) - 1; n >= 0 && body[n].Op == Fallthrough {
		return []*Stmt{{Op: Block, Pos: s.Pos, Body: body[:n]}, {Op: Block, Pos: s.Pos, Body: s.caseBody(i + 1)}}
	}
	return body
}
