package artifact

import (
	"slices"
	"time"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

// Action is something a caller can do with an artifact.
type Action string

// The actions.
const (
	View              Action = "view"
	Download          Action = "download"
	GenerateSuccessor Action = "generate_successor"
	PlaceHold         Action = "place_hold"
	ReleaseHold       Action = "release_hold"
	RequestDeletion   Action = "request_deletion"
	WithdrawDeletion  Action = "withdraw_deletion"
	Expire            Action = "expire"
)

var mutations = []Action{PlaceHold, ReleaseHold, RequestDeletion, WithdrawDeletion, Expire}

// Actions lists what can be done with the family's artifacts, besides viewing them.
func (f Family) Actions() []Action {
	actions := []Action{Download, GenerateSuccessor, PlaceHold, ReleaseHold, RequestDeletion, WithdrawDeletion}
	if families[f].expires {
		actions = append(actions, Expire)
	}
	return actions
}

// Contract is the answer for one artifact, one caller and one moment. It is never stored.
type Contract struct {
	Reference Reference
	Lifecycle Lifecycle
	Retention Retention
	// Blocked holds the refusal of each action that cannot run now.
	Blocked map[Action]error
	// Next is the one thing to do next, or "" for an artifact the caller cannot view.
	Next Action
}

// Derive computes the contract.
func Derive(f Facts, rights access.Rights, now time.Time) Contract {
	c := Contract{
		Reference: f.Reference,
		Lifecycle: f.Lifecycle(now),
		Retention: f.Retention(now),
		Blocked:   map[Action]error{},
	}
	if !rights.Has(access.DiagnosticsView) {
		c.Reference.Anchor = nil
	}
	for _, action := range append(f.Reference.Family.Actions(), View) {
		if err := refusal(action, f, rights, now); err != nil {
			c.Blocked[action] = err
		}
	}
	c.Next = c.next(f)
	return c
}

// May reports whether the action can run now.
func (c Contract) May(action Action) bool {
	offered := action == View || slices.Contains(c.Reference.Family.Actions(), action)
	return offered && c.Blocked[action] == nil
}

// MayMutate reports whether any hold, deletion or expiry action can run now.
func (c Contract) MayMutate() bool { return slices.ContainsFunc(mutations, c.May) }

// BlockedReason is the refusal behind the first of view, download, successor and
// mutate that is closed, or nil.
func (c Contract) BlockedReason() error {
	err := fault.First(c.Blocked[View], c.Blocked[Download], c.Blocked[GenerateSuccessor])
	if err == nil && !c.MayMutate() {
		return c.Blocked[PlaceHold]
	}
	return err
}

// Enforce refuses an action as the contract does. The caller's complaint about
// the input, if any, ranks after a missing capability and before the state.
func (c Contract) Enforce(action Action, input error) error {
	blocked := c.Blocked[action]
	if fault.CodeOf(blocked) == fault.MissingCapability {
		return blocked
	}
	return fault.First(input, blocked)
}

func (c Contract) next(f Facts) Action {
	order := []Action{Download, GenerateSuccessor, View}
	switch {
	case f.Withheld():
		order = []Action{WithdrawDeletion, View}
	case f.Reference.Family == Decision:
		order = []Action{View}
	}
	if i := slices.IndexFunc(order, c.May); i >= 0 {
		return order[i]
	}
	return ""
}
