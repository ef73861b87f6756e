package verify_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/mod/sumdb/tlog"

	"github.com/holdfast-api/holdfast/pkg/verify"
)

func TestEveryEventHasAReceiptThatVerifies(t *testing.T) {
	for size := 1; size < 10; size++ {
		events := newTrail(size)
		for i, event := range events {
			assert.Equal(t, verify.ReceiptResult{
				Checkpoint: events.checkpoint(), Event: event, Sequence: int64(i + 1), Action: "stored_report.pruned",
				Target: verify.Target{Type: "stored_report", ID: 21}, OccurredAt: time.Date(2026, 4, 1, 9, 30, 0, 0, time.UTC),
			}, must(events.receipt(int64(i+1)).verify()))
		}
	}
}

func TestAChangedReceiptIsRefused(t *testing.T) {
	events := newTrail(6)
	proof := events.receipt(3)["proof"].(tlog.RecordProof)
	neighbour := events.checkpoint()
	neighbour.WorkspaceID++
	for _, c := range []struct {
		member  string
		value   any
		kind    error
		message string
	}{
		{"event", events.rewritten(3)[2], verify.ErrAltered, "event 3 is not in the checkpoint's trail"},
		{"sequence", 4, verify.ErrAltered, "event 4 is not in the checkpoint's trail"},
		{"sequence", 0, verify.ErrAltered, "event 0 is not among the 6"},
		{"sequence", 7, verify.ErrAltered, "event 7 is not among the 6"},
		{"proof", proof[1:], verify.ErrAltered, "event 3 is not in"},
		{"proof", append(tlog.RecordProof{{}}, proof[1:]...), verify.ErrAltered, "event 3 is not in"},
		{"proof", append(proof, proof[0]), verify.ErrAltered, "event 3 is not in"},
		{"proof", []string{"AAAA"}, verify.ErrMalformed, "item 1 of the proof"},
		{"checkpoint", provider.checkpoint(events[:5].checkpoint()), verify.ErrAltered, "event 3 is not in"},
		{"checkpoint", provider.checkpoint(neighbour), verify.ErrAltered, "event 3 belongs to workspace 7"},
		{"checkpoint", stranger.checkpoint(events.checkpoint()), verify.ErrUnknownKey, `"stranger"`},
		{"Event", "unsigned words", verify.ErrMalformed, `unknown object member name "Event"`},
		{"format", verify.ExportFormat, verify.ErrMalformed, `has the format "holdfast-audit-export"`},
		{"version", 2, verify.ErrMalformed, "format version 2"},
	} {
		changed := events.receipt(3)
		changed[c.member] = c.value
		_, err := changed.verify()
		requireRefused(t, err, c.kind, c.message)
	}
}

func TestAReceiptCannotShowASecondEventToOtherReaders(t *testing.T) {
	text := string(newTrail(2).receipt(1).bytes())
	_, err := verify.Receipt(strings.NewReader(`{"event":"unsigned words",`+text[1:]), trusted)
	requireRefused(t, err, verify.ErrMalformed, `duplicate object member name "event"`)
	_, err = verify.Receipt(strings.NewReader(text+`{"event":"unsigned words"}`), trusted)
	requireRefused(t, err, verify.ErrMalformed, "after top-level value")
}

func TestAReceiptSurvivesAnotherJSONWritersEscapes(t *testing.T) {
	text := strings.NewReplacer("=", `\u003d`, "/", `\/`, "—", `\u2014`).Replace(string(newTrail(6).receipt(3).bytes()))
	_, err := verify.Receipt(strings.NewReader(text), trusted)
	require.NoError(t, err)
}
