package artifact

import (
	"slices"
	"strings"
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

// SignedLink is making a download link, or using one. It is refused whenever Download is, so
// Blocked does not repeat it. It is refused alone only to those who may download a withheld artifact.
const SignedLink Action = "signed_link"

var (
	mutations = []Action{PlaceHold, ReleaseHold, RequestDeletion, WithdrawDeletion, Expire}
	// judged are the actions that a contract can list as blocked.
	judged = append([]Action{View, Download, GenerateSuccessor}, mutations...)
)

// Actions lists what can be done with the family's artifacts, besides viewing them.
func (f Family) Actions() []Action {
	return slices.DeleteFunc(slices.Clone(judged), func(action Action) bool { return action == View || !f.offers(action) })
}

func (f Family) offers(action Action) bool {
	switch action {
	case SignedLink:
		return f == Pack
	case Expire:
		return families[f].expires
	default:
		return slices.Contains(judged, action)
	}
}

// Contract is the answer for one artifact, one caller and one moment. It is never stored.
type Contract struct {
	Reference Reference
	Lifecycle Lifecycle
	Retention Retention
	KeepUntil *time.Time
	// Blocked holds the refusal of each action that cannot run now.
	Blocked map[Action]error
	// Next is the one thing to do next, or "" for an artifact the caller cannot view.
	Next Action
	// NextIsSource is true if Next is to view what the artifact was made from, and not the artifact itself.
	NextIsSource bool

	linkRefusal error
	// readOnly is the refusal of every change, while the workspace is suspended.
	readOnly error
}

// Derive computes the contract.
func Derive(f Facts, rights access.Rights, now time.Time) Contract {
	c := Contract{
		Reference: f.Reference,
		Lifecycle: f.Lifecycle(now),
		Retention: f.Retention(now),
		KeepUntil: f.KeepUntil,
		Blocked:   map[Action]error{},
	}
	if !rights.Has(access.DiagnosticsView) {
		c.Reference.Anchor = nil
	}
	for _, action := range judged {
		if !f.Reference.Family.offers(action) {
			continue
		}
		if err := refusal(action, f, rights, now); err != nil {
			c.Blocked[action] = err
		}
	}
	c.linkRefusal, c.readOnly = refusal(SignedLink, f, rights, now), rights.Writable()
	c.Next = c.next(f)
	c.NextIsSource = c.Next == View && f.Reference.Family == Pack && (f.Expired(now) || f.FileLost)
	return c
}

// May reports whether the action can run now.
func (c Contract) May(action Action) bool {
	return c.Reference.Family.offers(action) && c.refusalOf(action) == nil
}

func (c Contract) refusalOf(action Action) error {
	if action == SignedLink {
		return c.linkRefusal
	}
	return c.Blocked[action]
}

// OutsideRole reports whether the caller's role never allows the action on this artifact.
func (c Contract) OutsideRole(action Action) bool {
	return fault.CodeOf(c.refusalOf(action)) == fault.MissingCapability
}

// MayMutate reports whether any hold, deletion or expiry action can run now.
func (c Contract) MayMutate() bool { return slices.ContainsFunc(mutations, c.May) }

// BlockedReason is the refusal behind the first of view, download, successor and mutate that is closed,
// or nil. Where only the role is in the way it is one calm sentence, as nothing is wrong with the artifact.
func (c Contract) BlockedReason() error {
	err := fault.First(c.Blocked[View], c.Blocked[Download], c.Blocked[GenerateSuccessor])
	if err == nil && !c.MayMutate() {
		err = c.Blocked[PlaceHold]
	}
	if fault.CodeOf(err) != fault.MissingCapability || !c.May(View) {
		return err
	}
	can := "read"
	if c.May(Download) {
		can = "read and download"
	}
	return fault.First(c.readOnly, fault.New(fault.MissingCapability, "You can %s this %s. Your role does not include managing it.",
		can, strings.ToLower(families[c.Reference.Family].label)))
}

// Enforce refuses an action as the contract does. The caller's complaint about
// the input, if any, ranks after a missing capability and before the state.
func (c Contract) Enforce(action Action, input error) error {
	if c.OutsideRole(action) {
		return c.refusalOf(action)
	}
	return fault.First(input, c.refusalOf(action))
}

func (c Contract) next(f Facts) Action {
	order := []Action{Download, GenerateSuccessor, View}
	switch {
	case f.Withheld:
		order = []Action{Download, WithdrawDeletion, View}
	case f.Reference.Family == Snapshot: // its raw content is for tools; what people do is refresh it
		order = []Action{GenerateSuccessor, View}
	case f.Reference.Family == Decision:
		order = []Action{View}
	}
	if i := slices.IndexFunc(order, c.May); i >= 0 {
		return order[i]
	}
	return ""
}
