package packfile

import (
	"bytes"
	"fmt"
	"time"

	"github.com/holdfast-api/holdfast/internal/domain/evidence"
	"github.com/holdfast-api/holdfast/internal/domain/pack"
	"github.com/holdfast-api/holdfast/pkg/verify"
)

// manifest says what a pack is, and vouches for every other file in it.
type manifest struct {
	identity
	Checkpoint string                `json:"audit_checkpoint,omitempty"`
	Files      []verify.ManifestFile `json:"files"`
	LeftOut    []omission            `json:"left_out"`
	Masked     []omission            `json:"masked"`
}

// identity opens both the manifest and the summary, so that each can be read alone.
type identity struct {
	FormatVersion int              `json:"format_version"`
	Pack          packIdentity     `json:"review_pack"`
	Workspace     evidence.Named   `json:"workspace"`
	Environment   evidence.Named   `json:"environment"`
	Snapshot      snapshotIdentity `json:"evidence_snapshot"`
	Review        *reviewIdentity  `json:"review"`
	Options       pack.Options     `json:"options"`
}

type packIdentity struct {
	ID          int64     `json:"id"`
	Fingerprint string    `json:"fingerprint"`
	GeneratedAt time.Time `json:"generated_at"`
	ExpiresAt   time.Time `json:"expires_at"`
}

type snapshotIdentity struct {
	ID          int64     `json:"id"`
	Fingerprint string    `json:"fingerprint"`
	GeneratedAt time.Time `json:"generated_at"`
}

type reviewIdentity struct {
	ID         int64  `json:"id"`
	Title      string `json:"title"`
	PreparedBy string `json:"prepared_by"`
}

func newIdentity(c contents) identity {
	id := identity{
		FormatVersion: FormatVersion,
		Pack:          packIdentity{c.PackID, c.Fingerprint, c.GeneratedAt.UTC(), c.ExpiresAt.UTC()},
		Workspace:     c.Snapshot.Workspace,
		Environment:   c.Snapshot.Environment,
		Snapshot:      snapshotIdentity{c.SnapshotID, c.SnapshotFingerprint, c.Snapshot.GeneratedAt.UTC()},
		Options:       c.Options,
	}
	if c.Review != nil {
		id.Review = &reviewIdentity{c.Review.ID, c.Review.Title, c.Review.PreparedBy.Label()}
	}
	return id
}

// writeManifest lists the files written so far and signs the list, so it must come last.
func writeManifest(zip *archive, c contents) error {
	m := manifest{identity: newIdentity(c), Checkpoint: c.Checkpoint, Files: zip.files, LeftOut: leftOut(c), Masked: masked(c)}
	var text bytes.Buffer
	if err := writeJSON(&text, m); err != nil {
		return fmt.Errorf("encode the manifest: %w", err)
	}
	if err := zip.addBytes(verify.ManifestPath, text.Bytes()); err != nil {
		return err
	}
	signature, err := c.Sign(text.Bytes())
	if err != nil {
		return fmt.Errorf("sign the manifest: %w", err)
	}
	return zip.addBytes(verify.SignaturePath, signature)
}
