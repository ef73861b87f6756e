package verify_test

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/mod/sumdb/tlog"

	"github.com/holdfast-api/holdfast/pkg/merkle"
	"github.com/holdfast-api/holdfast/pkg/verify"
)

func TestATrailOfAnySizeVerifiesAndExtendsEachOfItsPasts(t *testing.T) {
	var older []verify.Checkpoint
	for size := range 18 {
		events := newTrail(size)
		older = slices.Insert(older, 0, events.checkpoint())
		result, err := events.export(provider).verify(older...)
		require.NoError(t, err)
		assert.Equal(t, events.checkpoint(), result.Checkpoint)
	}
}

func TestAnExportHasAFixedFraming(t *testing.T) {
	//nolint:testifylint // JSONEq ignores the order and the spacing.
	assert.Equal(t, `{"format":"holdfast-audit-export","version":1,"checkpoint":"a\n\n— b\n"}`+"\n", string(verify.ExportHeader("a\n\n— b\n")))
	assert.Equal(t, `>{"hash":"`+tlog.Hash{1}.String()+`","event":{ "a":1}}`+"\n", string(verify.AppendExportLine([]byte(">"), []byte(`{ "a":1}`), tlog.Hash{1})))
}

func TestAChangeToAnExportIsCaughtAndLocated(t *testing.T) {
	events := newTrail(6)
	replace := func(line int, old, with string) func(export) export {
		return func(e export) export { e[line] = strings.Replace(e[line], old, with, 1); return e }
	}
	for name, c := range map[string]struct {
		change  func(export) export
		kind    error
		message string
	}{
		"edited":    {replace(3, "prowler", "maester"), verify.ErrAltered, "line 4: event 3 does not match its hash"},
		"dropped":   {func(e export) export { return slices.Delete(e, 3, 4) }, verify.ErrAltered, "event 3 is missing or out of order: event 4 is in its place"},
		"reordered": {func(e export) export { e[2], e[5] = e[5], e[2]; return e }, verify.ErrAltered, "event 2 is missing or out of order: event 5"},
		"doubled":   {func(e export) export { return slices.Insert(e, 3, e[2]) }, verify.ErrAltered, "event 3 is missing or out of order: event 2"},
		"tail cut":  {func(e export) export { return e[:5] }, verify.ErrAltered, "cut off: event 5 is missing, and its checkpoint covers 6"},
		"line cut":  {func(e export) export { e[6] = e[6][:80]; return e }, verify.ErrMalformed, "event 6 is cut off"},
		"appended":  {func(e export) export { return append(e, exportLine(leaf(7))) }, verify.ErrAltered, "goes on after event 6"},
		"rehashed":  {func(e export) export { e[3] = exportLine(events.rewritten(3)[2]); return e }, verify.ErrAltered, "the trail as a whole does not match its checkpoint"},
		"re-signed": {func(export) export { return events.rewritten(3).export(stranger) }, verify.ErrUnknownKey, `signed by "stranger"`},
		"spaced":    {replace(2, `"hash":`, `"hash": `), verify.ErrMalformed, "event 2 is cut off or reformatted"},
		"oversized": {replace(2, "prowler", strings.Repeat("a", 9<<20)), verify.ErrMalformed, "line 3 is longer than the limit"},
		"no header": {func(e export) export { return e[1:] }, verify.ErrMalformed, `not "holdfast-audit-export"`},
		"version 2": {replace(0, `"version":1`, `"version":2,"more":1`), verify.ErrMalformed, "format version 2"},
		"empty":     {func(export) export { return nil }, verify.ErrMalformed, "the export is empty"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := c.change(events.export(provider)).verify(events[:4].checkpoint())
			requireRefused(t, err, c.kind, c.message)
		})
	}
}

func TestATrailRebuiltAndSignedAgainIsCaughtOnlyByAnOlderCheckpoint(t *testing.T) {
	events := newTrail(9)
	rebuilt := events.rewritten(5).export(provider)
	_, err := rebuilt.verify(events[:4].checkpoint())
	require.NoError(t, err)

	_, err = rebuilt.verify(events[:5].checkpoint())
	requireRefused(t, err, verify.ErrInconsistent, "rewritten: at least one of events 1 to 5")
	_, err = rebuilt.verify(events.checkpoint(), events[:6].checkpoint(), events[:3].checkpoint())
	requireRefused(t, err, verify.ErrInconsistent, "events 4 to 6")
	_, err = events[:8].export(provider).verify(events.checkpoint())
	requireRefused(t, err, verify.ErrInconsistent, "covers 9 events, and the export only 8")
}

func TestACheckpointOfAnotherWorkspaceOrInstallationProvesNothing(t *testing.T) {
	events := newTrail(3)
	neighbour, elsewhere := events.checkpoint(), events.checkpoint()
	neighbour.WorkspaceID, elsewhere.InstallationID = 8, "f"+installation[1:]

	lines := events.export(provider)
	_, err := lines.verify(neighbour)
	requireRefused(t, err, verify.ErrInconsistent, "of workspace 8, and the export of workspace 7")
	_, err = lines.verify(elsewhere)
	requireRefused(t, err, verify.ErrInconsistent, "of installation "+elsewhere.InstallationID)

	lines[0] = string(verify.ExportHeader(provider.checkpoint(neighbour)))
	_, err = lines.verify()
	requireRefused(t, err, verify.ErrAltered, "event 1 belongs to workspace 7, and the checkpoint to workspace 8")
}

func TestALargeEventVerifies(t *testing.T) {
	events := trail{strings.Replace(leaf(1), "prowler", strings.Repeat(`\u003c`, 1<<20), 1)}
	_, err := events.export(provider).verify()
	require.NoError(t, err)
	_, err = events.receipt(1).verify()
	require.NoError(t, err)
}

func TestAFailureToReadAnExportIsNotCalledDamage(t *testing.T) {
	half := strings.NewReader(newTrail(3).export(provider).String()[:1000])
	_, err := verify.Audit(io.MultiReader(half, iotest.ErrReader(io.ErrClosedPipe)), trusted)
	require.ErrorIs(t, err, io.ErrClosedPipe)
}

func BenchmarkAuditOfAMillionEvents(b *testing.B) {
	file := must(os.Create(filepath.Join(b.TempDir(), "events")))
	defer func() { _ = file.Close() }()
	out := bufio.NewWriter(file)
	var tree merkle.Tree
	for i := range 1_000_000 {
		event := []byte(leaf(i + 1))
		must(out.Write(verify.AppendExportLine(out.AvailableBuffer(), event, tlog.Hash(tree.Append(event)))))
	}
	require.NoError(b, out.Flush())
	signed := verify.Checkpoint{InstallationID: installation, WorkspaceID: workspace, Tree: tlog.Tree{N: tree.Size(), Hash: tree.Root()}}
	header, size := string(verify.ExportHeader(provider.checkpoint(signed))), must(file.Stat()).Size()

	b.SetBytes(size)
	for b.Loop() {
		_, err := verify.Audit(io.MultiReader(strings.NewReader(header), io.NewSectionReader(file, 0, size)), trusted, newTrail(3).checkpoint())
		require.NoError(b, err)
	}
}
