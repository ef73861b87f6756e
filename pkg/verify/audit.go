package verify

import (
	"bytes"
	"fmt"
	"io"
	"time"

	"golang.org/x/mod/sumdb/tlog"

	"github.com/holdfast-api/holdfast/pkg/merkle"
)

// AuditResult is what a verified export proves.
type AuditResult struct {
	Checkpoint Checkpoint
	// LastEventAt is zero for an empty trail.
	LastEventAt time.Time
}

// Audit verifies that an export holds exactly the events of its signed checkpoint, and
// that it begins with the events of each older one. It keeps one event in memory at a time.
func Audit(r io.Reader, keys Keys, older ...Checkpoint) (AuditResult, error) {
	lines := newLineReader(r)
	checkpoint, err := readExportHeader(lines, keys)
	if err != nil {
		return AuditResult{}, err
	}
	past, err := newHistory(checkpoint, older)
	if err != nil {
		return AuditResult{}, err
	}

	trail := replay{result: AuditResult{Checkpoint: checkpoint}}
	for {
		past.observe(&trail.tree)
		line, err := lines.next()
		if err != nil {
			return AuditResult{}, err
		}
		if line == nil {
			break
		}
		if err := trail.add(line); err != nil {
			return AuditResult{}, fmt.Errorf("line %d: %w", lines.number, err)
		}
	}
	// The export's own checkpoint is judged first: only a trail that was signed as it stands shows a rewrite by its signer.
	if err := trail.complete(); err != nil {
		return AuditResult{}, err
	}
	if err := past.unchanged(); err != nil {
		return AuditResult{}, err
	}
	return trail.result, nil
}

func readExportHeader(lines *lineReader, keys Keys) (Checkpoint, error) {
	line, err := lines.next()
	if err != nil {
		return Checkpoint{}, err
	}
	if err := checkText(line, "the export"); err != nil {
		return Checkpoint{}, err
	}
	if bytes.Contains(line, []byte("}\r{")) {
		return Checkpoint{}, refuse(ErrMalformed, "the export's lines end in CR alone; %s", downloadAgain)
	}
	header, err := decodeEnvelope[envelope](line, "the first line", ExportFormat)
	if err != nil {
		return Checkpoint{}, err
	}
	return openCheckpoint(header.Checkpoint, keys)
}

// replay grows the tree again from an export's events.
type replay struct {
	tree   merkle.Tree
	result AuditResult
}

func (r *replay) add(line []byte) error {
	signed, sequence := r.result.Checkpoint, r.tree.Size()+1
	if sequence > signed.Tree.N {
		return refuse(ErrAltered, "the export goes on after event %d, where its checkpoint ends", signed.Tree.N)
	}
	leaf, storedHash, ok := splitExportLine(line)
	if !ok {
		return refuse(ErrMalformed, `event %d is cut off or reformatted: expected {"hash":"...","event":{...}} as the server wrote it`, sequence)
	}
	if hash := tlog.Hash(r.tree.Append(leaf)); hash != storedHash {
		return refuse(ErrAltered, "event %d does not match its hash: it was edited, cut off, or saved again by a tool that changed its text", sequence)
	}
	e, err := readEvent(leaf, signed, sequence)
	r.result.LastEventAt = e.OccurredAt
	return err
}

func (r *replay) complete() error {
	switch signed := r.result.Checkpoint.Tree; {
	case r.tree.Size() < signed.N:
		return refuse(ErrAltered, "the export is cut off: event %d is missing, and its checkpoint covers %d", r.tree.Size()+1, signed.N)
	case r.tree.Root() != signed.Hash:
		return refuse(ErrAltered, "the trail as a whole does not match its checkpoint: an event was changed together with its hash, so which one cannot be told")
	}
	return nil
}
