package rules

import (
	"slices"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/ast"
)

// A call is charged only once it has returned, and nothing can interrupt it. So a
// rule must not make one whose time or result grows with the square of the input.
var (
	quadratic = []string{"replace", "join", "format"}
	// searching calls are linear in the text once what they look for is fixed.
	searching = []string{"matches", "indexOf", "lastIndexOf"}
)

// linearCalls is the cel.ASTValidator that refuses such calls.
type linearCalls struct{}

func (linearCalls) Name() string { return "holdfast.linear_calls" }

func (linearCalls) Validate(_ *cel.Env, _ cel.ValidatorConfig, tree *ast.AST, issues *cel.Issues) {
	for _, expr := range ast.MatchDescendants(ast.NavigateAST(tree), ast.KindMatcher(ast.CallKind)) {
		call := expr.AsCall()
		name := call.FunctionName()
		if slices.Contains(quadratic, name) {
			issues.ReportErrorAtID(expr.ID(), "%s is not available, since its result can be far larger than its input", name)
		}
		sought := 1
		if call.IsMemberFunction() {
			sought = 0
		}
		if slices.Contains(searching, name) && call.Args()[sought].Kind() != ast.LiteralKind {
			issues.ReportErrorAtID(expr.ID(), "what %s looks for must be written out in the rule", name)
		}
	}
}
