package verify_test

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/holdfast-api/holdfast/pkg/verify"
)

type file struct{ name, content string }

// pack is report.html, a raw report, the manifest and its signature.
type pack []file

func newPack(signer key, edits ...func(manifest map[string]any)) pack {
	p := pack{{"report.html", "<p>Two findings are open.</p>"}, {"reports/21-scan.json", `{"findings": 2}`}}
	var files []verify.ManifestFile
	for _, f := range p {
		files = append(files, verify.ManifestFile{Path: f.name, Size: int64(len(f.content)), SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(f.content)))})
	}
	manifest := map[string]any{
		"format_version": 1, "review_pack": map[string]any{"id": 17, "fingerprint": "f", "generated_at": "2026-04-01T09:30:00Z"},
		"workspace": verify.Named{ID: workspace, Name: "Provider"}, "environment": verify.Named{ID: 4, Name: "Retail"},
		"audit_checkpoint": signer.checkpoint(newTrail(3).checkpoint()), "files": files,
	}
	for _, edit := range edits {
		edit(manifest)
	}
	text := must(json.Marshal(manifest))
	return append(p, file{verify.ManifestPath, string(text)}, file{verify.SignaturePath, signer.sign(verify.ManifestText(text))})
}

func (p pack) with(i int, content string) pack {
	p = slices.Clone(p)
	p[i].content = content
	return p
}

func (p pack) plus(name string) pack { return append(pack{{name, ""}}, p...) }

func (p pack) minus(i int) pack { return slices.Delete(slices.Clone(p), i, i+1) }

func (p pack) addTo(w *zip.Writer) {
	for _, f := range p {
		must(io.WriteString(must(w.Create(f.name)), f.content))
	}
}

func (p pack) zip() []byte { return zipOf(p.addTo) }

func zipOf(steps ...func(*zip.Writer)) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, step := range steps {
		step(w)
	}
	return must(&out, w.Close()).Bytes()
}

func verifyPack(archive []byte) (verify.PackResult, error) {
	return verify.Pack(bytes.NewReader(archive), int64(len(archive)), trusted)
}

func TestAGenuinePackSaysWhatItIs(t *testing.T) {
	result := must(verifyPack(newPack(provider).zip()))
	assert.Len(t, result.Files, 2)
	assert.Equal(t, verify.PackResult{
		Checkpoint: newTrail(3).checkpoint(), ID: 17, Fingerprint: "f", GeneratedAt: time.Date(2026, 4, 1, 9, 30, 0, 0, time.UTC),
		Workspace: verify.Named{ID: workspace, Name: "Provider"}, Environment: verify.Named{ID: 4, Name: "Retail"}, Files: result.Files,
	}, result)
}

func TestAChangeToAPackIsCaughtAndNamesTheFile(t *testing.T) {
	p := newPack(provider)
	setting := func(member string, value any) pack {
		return newPack(provider, func(m map[string]any) { m[member] = value })
	}
	checkpoint := newTrail(3).checkpoint()
	for name, c := range map[string]struct {
		pack    pack
		kind    error
		message string
	}{
		"changed byte":       {p.with(1, `{"findings": 0}`), verify.ErrAltered, `"reports/21-scan.json" was changed: its SHA-256`},
		"changed size":       {p.with(0, "<p>None.</p>"), verify.ErrAltered, `"report.html" was changed: it has 12 bytes`},
		"changed manifest":   {p.with(2, p[2].content+" "), verify.ErrAltered, `"manifest.json" is not the manifest that was signed`},
		"changed signature":  {p.with(3, strings.Replace(p[3].content, "sha256 ", "sha256 0", 1)), verify.ErrAltered, `"manifest.sig" does not match its signature`},
		"padded signature":   {p.with(3, p[3].content+"— hello AAAAAAAA\n"), verify.ErrAltered, "more than its one signature"},
		"added":              {p.plus("notes.txt"), verify.ErrAltered, `"notes.txt" was added`},
		"removed":            {p.minus(0), verify.ErrAltered, `"report.html" is in the manifest, but missing`},
		"no manifest":        {p.minus(2), verify.ErrAltered, `"manifest.json" is missing`},
		"unsigned":           {p.minus(3), verify.ErrAltered, `"manifest.sig" is missing`},
		"doubled":            {append(pack{p[0]}, p...), verify.ErrAltered, `"report.html" is in the pack twice`},
		"doubled manifest":   {p.plus("manifest.json"), verify.ErrAltered, `"manifest.json" is in the pack twice`},
		"case variant":       {p.plus("Report.HTML"), verify.ErrAltered, `"report.html" is in the pack twice`},
		"directory":          {p.plus("reports/"), verify.ErrMalformed, `"reports/" is a directory`},
		"escaping name":      {p.plus("../report.html"), verify.ErrMalformed, `"../report.html" is not a name`},
		"trailing dot":       {p.plus("report.html."), verify.ErrMalformed, `"report.html." is not a name`},
		"control characters": {p.plus("a\x1b[2J"), verify.ErrMalformed, `"a\x1b[2J" is not a name`},
		"re-signed":          {newPack(stranger), verify.ErrUnknownKey, `"manifest.sig" is signed by "stranger"`},
		"brings its key":     {append(newPack(stranger), file{"keys.txt", stranger.public}), verify.ErrUnknownKey, `"stranger"`},
		"checkpoint as sig":  {p.with(3, provider.checkpoint(checkpoint)), verify.ErrMalformed, "not the signature of a manifest"},
		"foreign checkpoint": {setting("audit_checkpoint", stranger.checkpoint(checkpoint)), verify.ErrUnknownKey, `the checkpoint is signed by "stranger"`},
		"other workspace":    {setting("workspace", verify.Named{ID: 8}), verify.ErrMalformed, "of workspace 8, and its checkpoint of workspace 7"},
		"version 2":          {setting("format_version", 2), verify.ErrMalformed, "format version 2"},
		"oversized manifest": {p.with(2, strings.Repeat(" ", 8<<20+1)), verify.ErrMalformed, `"manifest.json" is larger than the limit`},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := verifyPack(c.pack.zip())
			requireRefused(t, err, c.kind, c.message)
		})
	}
}
