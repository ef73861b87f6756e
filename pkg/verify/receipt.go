package verify

import (
	"io"
	"time"

	"golang.org/x/mod/sumdb/tlog"
)

// ReceiptFormat is the format that a receipt declares.
const ReceiptFormat = "holdfast-audit-receipt"

// maxReceiptSize allows for the largest event, escaped once more.
const maxReceiptSize = 4 * maxEventSize

type receipt struct {
	envelope
	Sequence int64  `json:"sequence"`
	Event    string `json:"event"`
	// Proof is not a tlog.RecordProof, whose decoder refuses the escapes that some JSON writers put in base64.
	Proof []string `json:"proof"`
}

// ReceiptResult is what a verified receipt proves.
type ReceiptResult struct {
	Checkpoint Checkpoint
	// Event is the leaf's exact text. The fields below are read from it.
	Event      string
	Sequence   int64
	Action     string
	Target     Target
	OccurredAt time.Time
}

// Receipt verifies that an event is in the trail of a signed checkpoint, at the place that the receipt names.
func Receipt(r io.Reader, keys Keys) (ReceiptResult, error) {
	text, err := readText(r, "the receipt", maxReceiptSize)
	if err != nil {
		return ReceiptResult{}, err
	}
	claim, err := decodeEnvelope[receipt](text, "the receipt", ReceiptFormat)
	if err != nil {
		return ReceiptResult{}, err
	}
	checkpoint, err := openCheckpoint(claim.Checkpoint, keys)
	if err != nil {
		return ReceiptResult{}, err
	}
	if err := claim.includedIn(checkpoint.Tree); err != nil {
		return ReceiptResult{}, err
	}
	e, err := readEvent([]byte(claim.Event), checkpoint, claim.Sequence)
	if err != nil {
		return ReceiptResult{}, err
	}
	return ReceiptResult{
		Checkpoint: checkpoint, Event: claim.Event, Sequence: e.Sequence, Action: e.Action, Target: e.Target, OccurredAt: e.OccurredAt,
	}, nil
}

func (r receipt) includedIn(tree tlog.Tree) error {
	if r.Sequence < 1 || r.Sequence > tree.N {
		return refuse(ErrAltered, "event %d is not among the %d that the checkpoint covers", r.Sequence, tree.N)
	}
	var proof tlog.RecordProof
	for i, text := range r.Proof {
		hash, err := tlog.ParseHash(text)
		if err != nil {
			return refuse(ErrMalformed, "item %d of the proof is not a hash in base64", i+1)
		}
		proof = append(proof, hash)
	}
	if tlog.CheckRecord(proof, tree.N, tree.Hash, r.Sequence-1, tlog.RecordHash([]byte(r.Event))) != nil {
		return refuse(ErrAltered, "event %d is not in the checkpoint's trail: its text, its sequence or its proof was edited, "+
			"or saved again by a tool that changed its characters", r.Sequence)
	}
	return nil
}
