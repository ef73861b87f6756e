package verify

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"time"
)

// PackResult is what a verified pack proves.
type PackResult struct {
	// Checkpoint is the workspace's audit trail when the pack was built.
	Checkpoint Checkpoint

	ID          int64
	Fingerprint string
	GeneratedAt time.Time
	Workspace   Named
	Environment Named
	// Files are all but the manifest and its signature.
	Files []ManifestFile
}

// Pack verifies that a ZIP holds exactly the files of its signed manifest. It inflates none
// of them until the directory agrees with the manifest, and none beyond its signed size.
func Pack(r io.ReaderAt, size int64, keys Keys) (PackResult, error) {
	zip, err := openArchive(r, size)
	if err != nil {
		return PackResult{}, err
	}
	m, err := openManifest(zip, keys)
	if err != nil {
		return PackResult{}, err
	}
	checkpoint, err := openCheckpoint(m.Checkpoint, keys)
	if err != nil {
		return PackResult{}, err
	}
	if checkpoint.WorkspaceID != m.Workspace.ID {
		return PackResult{}, refuse(ErrMalformed, "the pack is of workspace %d, and its checkpoint of workspace %d", m.Workspace.ID, checkpoint.WorkspaceID)
	}
	if err := checkListing(zip, m.Files); err != nil {
		return PackResult{}, err
	}
	for _, file := range m.Files {
		if err := checkContent(zip, file); err != nil {
			return PackResult{}, err
		}
	}
	return PackResult{
		Checkpoint: checkpoint, ID: m.Pack.ID, Fingerprint: m.Pack.Fingerprint, GeneratedAt: m.Pack.GeneratedAt,
		Workspace: m.Workspace, Environment: m.Environment, Files: m.Files,
	}, nil
}

func checkListing(zip *archive, files []ManifestFile) error {
	listed := map[string]bool{ManifestPath: true, SignaturePath: true}
	for _, file := range files {
		switch e, found := zip.byName[file.Path]; {
		case listed[file.Path]:
			return refuse(ErrMalformed, "the manifest lists %q twice", file.Path)
		case !found:
			return refuse(ErrAltered, "%q is in the manifest, but missing from the pack", file.Path)
		case e.size != file.Size:
			return refuse(ErrAltered, "%q was changed: it has %d bytes, and the manifest says %d", file.Path, e.size, file.Size)
		}
		listed[file.Path] = true
	}
	for _, e := range zip.entries {
		if !listed[e.name] {
			return refuse(ErrAltered, "%q was added: it is not in the manifest", e.name)
		}
	}
	return nil
}

func checkContent(zip *archive, file ManifestFile) error {
	hash := sha256.New()
	if err := zip.extract(zip.byName[file.Path], hash); err != nil {
		return err
	}
	if hex.EncodeToString(hash.Sum(nil)) != file.SHA256 {
		return refuse(ErrAltered, "%q was changed: its SHA-256 is not the one in the manifest", file.Path)
	}
	return nil
}
