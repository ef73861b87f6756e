package rules_test

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/domain/governance"
	"github.com/holdfast-api/holdfast/internal/rules"
)

func run(t *testing.T, condition, input string) (holds bool, cause error) {
	t.Helper()
	compiled, err := rules.Compile([]governance.Rule{{Code: "r", Condition: condition}})
	require.NoError(t, err)
	facts, err := rules.NewFacts(json.RawMessage(input), "draft", "live", rules.Actor{Subject: "someone", Role: "operator"})
	require.NoError(t, err)
	for _, cause := range compiled.Failures(t.Context(), facts) {
		return false, cause
	}
	return true, nil
}

func TestRulesSeeTheirVariablesWithNumbersExact(t *testing.T) {
	const input = `{"big": 9007199254740993, "huge": 18446744073709551615, "half": 0.5, "far": 1e999, "none": null, "list": [{"n": 1}]}`
	for condition, want := range map[string]bool{
		`from == 'draft' && to == 'live' && actor.role == 'operator'`: true,
		`input.big == 9007199254740993`:                               true,
		`input.big == 9007199254740992`:                               false,
		`input.huge > input.big && input.half < 1 && input.far > 1`:   true,
		`input.none == null && input.list.all(x, x.n + 1 == 2)`:       true,
		`input.?absent.orValue(3) == 3`:                               true,
	} {
		holds, cause := run(t, condition, input)
		require.NoError(t, cause, condition)
		assert.Equal(t, want, holds, condition)
	}
}

func TestARuleThatCannotBeEvaluatedFailsAndSaysWhy(t *testing.T) {
	input := `{"text": "x", "list": [` + strings.Repeat("1,", 999) + `1]}`
	for condition, why := range map[string]string{
		`input.absent > 1`: "no such key: absent",
		`input.text > 1`:   "no such overload",
		`input.text`:       "it gave a string",
		`input.list.all(a, input.list.all(b, input.list.all(c, a == c)))`: "cost limit",
	} {
		holds, cause := run(t, condition, input)
		assert.False(t, holds, condition)
		assert.ErrorContains(t, cause, why)
	}
}

func TestAMistakeIsReportedWithItsPositionAndItsRuleNeverHolds(t *testing.T) {
	compiled, err := rules.Compile([]governance.Rule{
		{Code: "a", Condition: "true &&\n  imput.x"}, {Code: "b", Condition: "to + 'x'"}, {Code: "a", Condition: "to.matches('(')"},
	})
	require.ErrorContains(t, err, "/rules/0/condition: line 2, column 3: undeclared reference to 'imput'")
	require.ErrorContains(t, err, "/rules/1/condition: line 1, column 1: must be true or false")
	require.ErrorContains(t, err, "/rules/2/condition: line 1, column 12")
	require.ErrorContains(t, err, "/rules/2/code")

	failed := 0
	for _, err := range compiled.Failures(t.Context(), &rules.Facts{}) {
		require.Error(t, err)
		failed++
	}
	assert.Equal(t, 3, failed)
}

func TestARuleCannotGetPastItsLimitsInOneCall(t *testing.T) {
	for _, condition := range []string{
		`input.s.replace('a', input.s) != ''`, `input.list.join(input.s) != ''`, `sets.contains(input.list, input.list)`,
		`input.s.matches(input.s)`, `matches(input.s, input.s)`, `input.s.indexOf(input.t) > 0`,
	} {
		_, err := rules.Compile([]governance.Rule{{Code: "r", Condition: condition}})
		assert.Equal(t, fault.InvalidRule, fault.CodeOf(err), condition)
	}

	compiled, err := rules.Compile([]governance.Rule{{Code: "r", Condition: `input.list.all(x, input.large == input.large)`}})
	require.NoError(t, err)
	input := `{"list": [` + strings.Repeat("1,", 999) + `1], "large": [[` + strings.Repeat("1,", 99_999) + `1]]}`
	facts, err := rules.NewFacts(json.RawMessage(input), "", "", rules.Actor{})
	require.NoError(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	assert.ErrorContains(t, errors.Join(slices.Collect(maps.Values(maps.Collect(compiled.Failures(ctx, facts))))...), "time limit")
}

func TestTheCostLimitHoldsForSmallAndLargeFactsAlike(t *testing.T) {
	ones := func(n int) string { return `{"list": [` + strings.Repeat("1,", n-1) + `1]}` }
	for _, c := range []struct {
		condition string
		items     int
		over      bool
	}{
		{`input.list.all(x, true)`, 10, false},
		{`input.list.all(x, true)`, 3000, false},
		{`input.list.all(x, true)`, 30_000, true},
		{`input.list.all(x, input.list.all(y, true))`, 10, false},
		{`input.list.all(x, input.list.all(y, true))`, 200, true},
		{`[input.list + input.list + input.list + input.list].all(input, input.all(x, x == 1))`, 1500, true},
	} {
		holds, cause := run(t, c.condition, ones(c.items))
		assert.Equal(t, !c.over, holds, c)
		assert.Equal(t, c.over, cause != nil && strings.Contains(cause.Error(), "cost limit"), c)
	}
}
