package verify

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
)

// The two entries of a pack that its manifest does not list.
const (
	ManifestPath  = "manifest.json"
	SignaturePath = "manifest.sig"
)

const (
	maxManifestSize = 8 << 20
	manifestHeading = "holdfast-pack-manifest v%d\n"
)

// ManifestText is what gets signed for a manifest. Neither of its two lines could be a checkpoint's.
func ManifestText(manifest []byte) string {
	return fmt.Sprintf(manifestHeading+"sha256 %x\n", Version, sha256.Sum256(manifest))
}

// ManifestFile is a manifest's record of one file.
type ManifestFile struct {
	Path   string `json:"path"`
	Size   int64  `json:"size"`
	SHA256 string `json:"sha256"`
}

// Named is a workspace or an environment, as it was called when the evidence was captured.
type Named struct {
	ID   int64  `json:"id"`
	Slug string `json:"slug"`
	Name string `json:"name"`
}

// manifest is the part of manifest.json that a verifier reads.
type manifest struct {
	FormatVersion int `json:"format_version"`
	Pack          struct {
		ID          int64     `json:"id"`
		Fingerprint string    `json:"fingerprint"`
		GeneratedAt time.Time `json:"generated_at"`
	} `json:"review_pack"`
	Workspace   Named          `json:"workspace"`
	Environment Named          `json:"environment"`
	Checkpoint  string         `json:"audit_checkpoint"`
	Files       []ManifestFile `json:"files"`
}

// openManifest parses the manifest only once its signature holds.
func openManifest(zip *archive, keys Keys) (manifest, error) {
	signed, err := signedManifestText(zip, keys)
	if err != nil {
		return manifest{}, err
	}
	text, err := readSmall(zip, ManifestPath, maxManifestSize)
	if err != nil {
		return manifest{}, err
	}
	if signed != ManifestText(text) {
		return manifest{}, refuse(ErrAltered, "%q is not the manifest that was signed", ManifestPath)
	}
	var m manifest
	if err := json.Unmarshal(text, &m); err != nil {
		return manifest{}, refuse(ErrMalformed, "%q cannot be read: %v", ManifestPath, err)
	}
	return m, checkVersion("the pack", m.FormatVersion)
}

func signedManifestText(zip *archive, keys Keys) (string, error) {
	signature, err := readSmall(zip, SignaturePath, maxNoteSize)
	if err != nil {
		return "", err
	}
	opened, err := keys.open(signature, fmt.Sprintf("%q", SignaturePath))
	if err != nil {
		return "", err
	}
	if !strings.HasPrefix(opened.Text, fmt.Sprintf(manifestHeading, Version)) {
		return "", refuse(ErrMalformed, "%q is not the signature of a manifest of version %d", SignaturePath, Version)
	}
	// A note may carry further lines and spare bits that no key vouches for. A pack may not.
	signer := opened.Sigs[0]
	_, spareBits := base64.StdEncoding.Strict().DecodeString(signer.Base64)
	if spareBits != nil || string(signature) != opened.Text+"\n— "+signer.Name+" "+signer.Base64+"\n" {
		return "", refuse(ErrAltered, "%q holds more than its one signature", SignaturePath)
	}
	return opened.Text, nil
}

func readSmall(zip *archive, path string, limit int64) ([]byte, error) {
	e, found := zip.byName[path]
	switch {
	case !found:
		return nil, refuse(ErrAltered, "%q is missing, so nothing vouches for this pack", path)
	case e.size > limit:
		return nil, refuse(ErrMalformed, "%q is larger than the limit of %d bytes", path, limit)
	}
	var content bytes.Buffer
	err := zip.extract(e, &content)
	return content.Bytes(), err
}
