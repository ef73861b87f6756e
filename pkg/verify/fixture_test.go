package verify_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"

	"github.com/holdfast-api/holdfast/pkg/verify"
)

const (
	installation = "0b9f6c1e-52a4-4d7b-9c3e-7f1a2b3c4d5e"
	workspace    = 7
)

var (
	provider = newKey("provider", 1)
	stranger = newKey("stranger", 2)
	trusted  = must(verify.ParseKeys(strings.NewReader(provider.public)))
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func requireRefused(t *testing.T, err, kind error, message string) {
	t.Helper()
	require.ErrorContains(t, err, message)
	require.ErrorIs(t, err, kind)
}

type key struct {
	signer note.Signer
	public string
}

func newKey(name string, seed byte) key {
	private, public, err := note.GenerateKey(rand.NewChaCha8([32]byte{seed}), name)
	return key{must(note.NewSigner(private)), must(public, err)}
}

func (k key) sign(text string) string {
	return string(must(note.Sign(&note.Note{Text: text}, k.signer)))
}

func (k key) checkpoint(c verify.Checkpoint) string { return k.sign(must(c.Text())) }

func leaf(sequence int) string {
	return fmt.Sprintf(`{"version":1,"workspace_id":%d,"sequence":%d,"occurred_at":"2026-04-01T09:30:00Z","managed_environment_id":4,`+
		`"action":"stored_report.pruned","target":{"type":"stored_report","id":21},"artifact":{"family":"stored_report","workspace_id":7,`+
		`"managed_environment_id":4,"record_id":21,"integrity_anchor":"%064x"},"reason":"Café \u003c東京\u003e",`+
		`"before":{"lifecycle_state":"historical","retention_state":"retained"},"details":{"file_size":"36","report_type":"prowler"},`+
		`"actor":{"kind":"system","subject":"prune"},"source_surface":"api","nonce":"%026d"}`, workspace, sequence, sequence, sequence)
}

// trail is a list of leaves. Its tree is built by tlog, not by the code under test.
type trail []string

func newTrail(size int) trail {
	var t trail
	for i := range size {
		t = append(t, leaf(i+1))
	}
	return t
}

func (t trail) rewritten(sequence int) trail {
	t = slices.Clone(t)
	t[sequence-1] = strings.Replace(t[sequence-1], "prowler", "maester", 1)
	return t
}

func (t trail) hashes() tlog.HashReader {
	var stored []tlog.Hash
	reader := tlog.HashReaderFunc(func(indexes []int64) (hashes []tlog.Hash, _ error) {
		for _, i := range indexes {
			hashes = append(hashes, stored[i])
		}
		return hashes, nil
	})
	for i, leaf := range t {
		stored = append(stored, must(tlog.StoredHashes(int64(i), []byte(leaf), reader))...)
	}
	return reader
}

func (t trail) checkpoint() verify.Checkpoint {
	size := int64(len(t))
	return verify.Checkpoint{InstallationID: installation, WorkspaceID: workspace, Tree: tlog.Tree{N: size, Hash: must(tlog.TreeHash(size, t.hashes()))}}
}

// export is a list of lines: the header, then event N at index N.
type export []string

func (t trail) export(signer key) export {
	lines := export{string(verify.ExportHeader(signer.checkpoint(t.checkpoint())))}
	for _, leaf := range t {
		lines = append(lines, exportLine(leaf))
	}
	return lines
}

func exportLine(leaf string) string {
	return string(verify.AppendExportLine(nil, []byte(leaf), tlog.RecordHash([]byte(leaf))))
}

func (e export) String() string { return strings.Join(e, "") }

func (e export) verify(older ...verify.Checkpoint) (verify.AuditResult, error) {
	return verify.Audit(strings.NewReader(e.String()), trusted, older...)
}

type receipt map[string]any

func (t trail) receipt(sequence int64) receipt {
	return receipt{
		"format": verify.ReceiptFormat, "version": verify.Version, "sequence": sequence, "event": t[sequence-1],
		"proof":      must(tlog.ProveRecord(int64(len(t)), sequence-1, t.hashes())),
		"checkpoint": provider.checkpoint(t.checkpoint()),
	}
}

func (r receipt) bytes() []byte { return must(json.MarshalIndent(r, "", "  ")) }

func (r receipt) verify() (verify.ReceiptResult, error) {
	return verify.Receipt(bytes.NewReader(r.bytes()), trusted)
}
