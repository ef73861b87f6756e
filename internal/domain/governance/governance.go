// Package governance turns the rules that failed into a decision.
package governance

import (
	"slices"
	"strings"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

// Mode is what a rule set does about a failure.
type Mode string

// The modes.
const (
	Off      Mode = "off"
	Warn     Mode = "warn"
	Override Mode = "override"
	Block    Mode = "block"
)

// Decision is the answer to an evaluation.
type Decision string

// The decisions.
const (
	Allowed    Decision = "ALLOW"
	Warned     Decision = "WARN"
	Overridden Decision = "OVERRIDE"
	Blocked    Decision = "BLOCK"
)

// Class groups the decisions that are kept for the same time.
type Class string

// The classes.
const (
	// Enforcement is BLOCK and OVERRIDE.
	Enforcement Class = "enforcement"
	// Informational is WARN and ALLOW.
	Informational Class = "informational"
)

// Decisions lists the class's decisions.
func (c Class) Decisions() []Decision {
	if c == Enforcement {
		return []Decision{Blocked, Overridden}
	}
	return []Decision{Warned, Allowed}
}

// Rule is a condition that must hold.
type Rule struct {
	Code      string `json:"code"`
	Condition string `json:"condition"`
	Message   string `json:"message"`
}

// Failure is a rule that did not hold, or could not be evaluated.
type Failure struct {
	Code           string `json:"code"`
	Message        string `json:"message"`
	Error          string `json:"error,omitempty"`
	Mode           Mode   `json:"mode"`
	RuleSetID      int64  `json:"rule_set_id"`
	RuleSetVersion int64  `json:"rule_set_version"`
}

// Decide follows the strictest mode among the failures. An override takes both the right and a reason.
func Decide(failures []Failure, mayOverride bool, overrideReason string) Decision {
	switch {
	case anyIn(failures, Block):
		return Blocked
	case anyIn(failures, Override) && mayOverride && strings.TrimSpace(overrideReason) != "":
		return Overridden
	case anyIn(failures, Override):
		return Blocked
	case anyIn(failures, Warn):
		return Warned
	}
	return Allowed
}

func anyIn(failures []Failure, mode Mode) bool {
	return slices.ContainsFunc(failures, func(f Failure) bool { return f.Mode == mode })
}

// Refusal is the answer to one of Holdfast's own steps that the rules block.
func Refusal(evaluationID int64, failures []Failure) error {
	detail := "The workspace's rules block this."
	for _, f := range failures {
		if f.Mode == Warn {
			continue
		}
		detail += " " + f.Code + ": " + f.Message
		if f.Error != "" {
			detail += " (" + f.Error + ")"
		}
	}
	if !anyIn(failures, Block) {
		detail += " Someone with evaluation.override can go ahead by giving an override_reason."
	}
	return &fault.Error{Code: fault.BlockedByRules, Detail: detail, EvaluationID: evaluationID}
}
