package rules

import (
	"context"
	"slices"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/cost"
	"cel.dev/cel-go/common/types/ref"
)

// smallFacts is a size in bytes that the facts of most evaluations stay within.
const smallFacts = 4096

// program runs one condition under the cost limit. Metering is slower than most
// rules, so it is left off wherever the limit could not be reached.
type program struct {
	// forSmall is nil unless the condition needs no metering on small facts.
	forSmall cel.Program
	// metered is nil if it needs none on any facts.
	metered cel.Program
}

func newProgram(env *cel.Env, ast *cel.Ast) (p program, err error) {
	withinLimit := func(facts sizes) bool {
		estimate, err := env.EstimateCost(ast, facts)
		return err == nil && estimate.Max <= CostLimit
	}
	always := withinLimit(sizes{})
	if always || withinLimit(sizes{&cost.SizeEstimate{Max: smallFacts}}) {
		p.forSmall, err = env.Program(ast, cel.EvalOptions(cel.OptOptimize))
	}
	if err == nil && !always {
		p.metered, err = env.Program(ast, cel.EvalOptions(cel.OptOptimize), cel.CostLimit(CostLimit), cel.InterruptCheckFrequency(1))
	}
	return p, err
}

func (p program) run(ctx context.Context, facts *Facts) (result ref.Val, err error) {
	if p.metered == nil || p.forSmall != nil && facts.size <= smallFacts {
		result, _, err = p.forSmall.Eval(facts)
	} else if err = ctx.Err(); err == nil {
		result, _, err = p.metered.ContextEval(ctx, facts)
	}
	return result, err
}

// sizes tells the estimator how large any part of the facts can be. Nil is no bound.
type sizes struct{ ofFacts *cost.SizeEstimate }

func (s sizes) EstimateSize(node cost.AstNode) *cost.SizeEstimate {
	if path := node.Path(); len(path) > 0 && slices.Contains([]string{"input", "from", "to", "actor"}, path[0]) {
		return s.ofFacts
	}
	return nil // what a rule computes may be larger than the facts
}

func (sizes) EstimateCallCost(string, string, *cost.AstNode, []cost.AstNode) *cost.CallEstimate {
	return nil
}
