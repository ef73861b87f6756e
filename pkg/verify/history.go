package verify

import (
	"cmp"
	"slices"

	"golang.org/x/mod/sumdb/tlog"

	"github.com/holdfast-api/holdfast/pkg/merkle"
)

// history compares a growing tree with older checkpoints as it reaches the size of each.
type history struct {
	// pending holds the trees not matched yet, the smallest first. One that differs stays at its head.
	pending []tlog.Tree
	// agreed is how many events the largest matching checkpoint covers.
	agreed int64
}

func newHistory(current Checkpoint, older []Checkpoint) (*history, error) {
	h := &history{}
	for _, c := range older {
		switch {
		case c.InstallationID != current.InstallationID:
			return nil, refuse(ErrInconsistent, "the older checkpoint is of installation %s, and the export of installation %s", c.InstallationID, current.InstallationID)
		case c.WorkspaceID != current.WorkspaceID:
			return nil, refuse(ErrInconsistent, "the older checkpoint is of workspace %d, and the export of workspace %d", c.WorkspaceID, current.WorkspaceID)
		case c.Tree.N > current.Tree.N:
			return nil, refuse(ErrInconsistent, "the older checkpoint covers %d events, and the export only %d: "+
				"either the export was taken first, or events were removed from the trail", c.Tree.N, current.Tree.N)
		}
		h.pending = append(h.pending, c.Tree)
	}
	slices.SortFunc(h.pending, func(a, b tlog.Tree) int { return cmp.Compare(a.N, b.N) })
	return h, nil
}

func (h *history) observe(tree *merkle.Tree) {
	for len(h.pending) > 0 && h.pending[0].N == tree.Size() && h.pending[0].Hash == tree.Root() {
		h.agreed, h.pending = tree.Size(), h.pending[1:]
	}
}

// unchanged fails unless every older checkpoint was matched.
func (h *history) unchanged() error {
	if len(h.pending) == 0 {
		return nil
	}
	size, first := h.pending[0].N, h.agreed+1
	if first > size { // two older checkpoints of one size disagree, so neither narrows the search
		first = 1
	}
	return refuse(ErrInconsistent, "the trail was rewritten: at least one of events %d to %d is not what the older checkpoint covers", first, size)
}
