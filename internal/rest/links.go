package rest

import (
	"strconv"
	"strings"

	"github.com/holdfast-api/holdfast/api"
	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/artifact"
	"github.com/holdfast-api/holdfast/internal/store"
)

// Links are paths made from the view that a record was read in, so they cannot leave its workspace.

// location is a route, as a path.
type location string

func (l location) sub(name string) location { return l + "/" + location(name) }

func (l location) record(collection string, id int64) location {
	return l + "/" + location(collection) + "/" + location(strconv.FormatInt(id, 10))
}

const allWorkspaces location = "/v1/workspaces"

func workspaceAt(slug string) location { return allWorkspaces.sub(slug) }

func environmentAt(v store.View, slug string) location {
	return allWorkspaces + "/" + location(v.Workspace.Slug) + "/environments/" + location(slug)
}

// here is the view's own environment.
func here(v store.View) location { return environmentAt(v, v.Environment.Slug) }

// collections names the route of each family's records within an environment.
var collections = map[artifact.Family]string{
	artifact.Snapshot: "evidence", artifact.Pack: "review-packs", artifact.Report: "stored-reports",
}

func (l location) artifact(family artifact.Family, id int64) location {
	return l.record(collections[family], id)
}

// referenced is the route of an artifact of any family. A decision lives under its exception.
func (l location) referenced(ref artifact.Reference) location {
	if ref.Family == artifact.Decision {
		return l.record("finding-exceptions", ref.Source[artifact.ExceptionSource]).record("decisions", ref.RecordID)
	}
	return l.artifact(ref.Family, ref.RecordID)
}

func runAt(v store.View, environment string, id int64) string {
	return string(workspaceAt(v.Workspace.Slug).record("operations", id)) + "?environment=" + environment
}

func selfLink(self location) api.Links { return api.Links{"self": string(self)} }

// offer links to a collection or an action under base, if the caller could use it.
func offer(links api.Links, v store.View, need access.Capability, base location, names ...string) {
	if v.Rights.Has(need) {
		for _, name := range names {
			links[strings.ReplaceAll(name, "-", "_")] = string(base.sub(name))
		}
	}
}
