package rest

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"unicode/utf8"

	"github.com/holdfast-api/holdfast/api"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/domain/register"
	"github.com/holdfast-api/holdfast/internal/service/registers"
	"github.com/holdfast-api/holdfast/internal/store"
)

func (s *server) SyncInventory(ctx context.Context, r api.SyncInventoryRequestObject) (api.SyncInventoryResponseObject, error) {
	b := r.Body
	request := syncRequest{
		kindField: "kind", listField: "items", kinds: [2]*string{b.Kind, r.Params.Kind}, completes: [2]*bool{b.Complete, r.Params.Complete},
		graph: b.Value, graphCount: value(b.ODataCount), graphNext: value(b.ODataNextLink),
	}
	if b.Items != nil {
		request.entries = each(*b.Items, func(e api.InventoryEntry) register.Entry {
			return register.Entry{ExternalID: e.ExternalID, Name: e.Name, Content: value(e.Attributes)}
		})
	}
	out, err := as(presentSync).of(s.Registers.SyncInventory(ctx, callOf(ctx), request.read()))
	return api.SyncInventory200JSONResponse(out), err
}

func (s *server) SyncPolicies(ctx context.Context, r api.SyncPoliciesRequestObject) (api.SyncPoliciesResponseObject, error) {
	b := r.Body
	request := syncRequest{
		kindField: "policy_type", listField: "policies", kinds: [2]*string{b.PolicyType, r.Params.PolicyType},
		completes: [2]*bool{b.Complete, r.Params.Complete}, graph: b.Value, graphCount: value(b.ODataCount), graphNext: value(b.ODataNextLink),
	}
	if b.Policies != nil {
		request.entries = each(*b.Policies, func(e api.PolicyEntry) register.Entry {
			return register.Entry{ExternalID: e.ExternalID, Name: e.Name, Content: e.Settings}
		})
	}
	out, err := as(presentSync).of(s.Registers.SyncPolicies(ctx, callOf(ctx), request.read()))
	return api.SyncPolicies200JSONResponse(out), err
}

// syncRequest is a sync in either of its forms: Holdfast's own, or a Microsoft Graph list.
type syncRequest struct {
	kindField, listField string
	// Each may be in the body, in the query, or in both.
	kinds     [2]*string
	completes [2]*bool

	entries    []register.Entry
	graph      *[]api.JSONObject
	graphCount int64
	graphNext  string
}

func (r syncRequest) read() registers.Sync {
	kind, kindErr := agreed(r.kindField, r.kinds)
	complete, completeErr := agreed("complete", r.completes)
	sync := registers.Sync{Kind: kind, Complete: complete, Entries: r.entries, Pointer: "/" + r.listField, Invalid: fault.First(kindErr, completeErr)}
	switch {
	case sync.Invalid != nil:
	case kind == "":
		sync.Invalid = fault.Invalid("/"+r.kindField, "is required, in the body or in the query")
	case (r.entries == nil) == (r.graph == nil):
		sync.Invalid = fault.Invalid("/"+r.listField, "send either %s or a Graph list in value", r.listField)
	case r.graph != nil:
		sync.Pointer = "/value"
		sync.Entries, sync.Invalid = graphEntries(*r.graph)
		sync.Complete = complete && r.graphNext == "" && r.graphCount <= int64(len(*r.graph))
	}
	return sync
}

func agreed[T comparable](field string, given [2]*T) (T, error) {
	if given[0] != nil && given[1] != nil && *given[0] != *given[1] {
		return *given[0], fault.Invalid("/"+field, "differs from the query parameter of the same name")
	}
	return value(cmp.Or(given[0], given[1])), nil
}

// These are the limits of ExternalID and ExternalName in openapi.yaml.
const (
	longestExternalID   = 500
	longestExternalName = 1000
)

// graphEntries matches names in any case, since the Graph PowerShell module writes Id and DisplayName.
func graphEntries(objects []api.JSONObject) ([]register.Entry, error) {
	entries := make([]register.Entry, len(objects))
	for i, object := range objects {
		var named struct {
			ID, DisplayName, Name, DeviceName string
			Removed                           json.RawMessage `json:"@removed"`
		}
		_ = json.Unmarshal(object, &named) // a field that is not text stays empty
		if named.ID == "" || utf8.RuneCountInString(named.ID) > longestExternalID {
			return nil, fault.Invalid(fmt.Sprintf("/value/%d/id", i), "must be text of 1 to %d characters", longestExternalID)
		}
		if named.Removed != nil {
			return nil, fault.Invalid(fmt.Sprintf("/value/%d/@removed", i), "this is a delta, not a list; export the whole list")
		}
		name := fmt.Sprintf("%.*s", longestExternalName, cmp.Or(named.DisplayName, named.Name, named.DeviceName, named.ID))
		entries[i] = register.Entry{ExternalID: named.ID, Name: name, Content: object}
	}
	return entries, nil
}

func presentSync(_ store.View, done registers.Synced) api.SyncResult {
	return api.SyncResult{Added: done.Added, Changed: done.Changed, Unchanged: done.Unchanged, Missing: done.Missing, Complete: done.Complete}
}
