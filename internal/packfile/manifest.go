package packfile

import (
	"io"
	"time"

	"github.com/holdfast-api/holdfast/internal/domain/evidence"
	"github.com/holdfast-api/holdfast/internal/domain/pack"
)

// manifest says what a pack is, and vouches for every other file in it.
type manifest struct {
	identity
	Files   []manifestFile `json:"files"`
	LeftOut []omission     `json:"left_out"`
	Masked  []omission     `json:"masked"`
}

type manifestFile struct {
	Path   string `json:"path"`
	Size   int64  `json:"size"`
	SHA256 string `json:"sha256"`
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

// writeManifest lists the files written so far, so it must come last.
func writeManifest(zip *archive, c contents) error {
	m := manifest{identity: newIdentity(c), Files: zip.files, LeftOut: leftOut(c), Masked: masked(c)}
	return zip.add(manifestPath, func(w io.Writer) error { return writeJSON(w, m) })
}
