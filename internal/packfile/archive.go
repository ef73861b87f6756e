package packfile

import (
	"archive/zip"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"io"
	"time"

	"github.com/holdfast-api/holdfast/pkg/verify"
)

// archive is a ZIP that remembers the size and hash of each file written to it.
type archive struct {
	zip      *zip.Writer
	modified time.Time
	files    []verify.ManifestFile
}

func newArchive(w io.Writer, modified time.Time) *archive {
	return &archive{zip: zip.NewWriter(w), modified: modified.UTC()}
}

func (a *archive) add(path string, write func(io.Writer) error) error {
	if len(a.files) == verify.MaxPackEntries {
		return fmt.Errorf("write %s: a pack holds at most %d files", path, verify.MaxPackEntries)
	}
	header := &zip.FileHeader{Name: path, Method: zip.Deflate, Modified: a.modified}
	header.SetMode(0o644)
	entry, err := a.zip.CreateHeader(header)
	if err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	sum := newChecksum()
	if err := write(io.MultiWriter(entry, sum)); err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	a.files = append(a.files, verify.ManifestFile{Path: path, Size: sum.size, SHA256: sum.hex()})
	return nil
}

func (a *archive) addBytes(path string, content []byte) error {
	return a.add(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// close writes the directory, without which no reader takes the bytes for a ZIP.
func (a *archive) close() error {
	if err := a.zip.Close(); err != nil {
		return fmt.Errorf("finish the pack: %w", err)
	}
	return nil
}

// checksum measures what is written to it.
type checksum struct {
	hash hash.Hash
	size int64
}

func newChecksum() *checksum { return &checksum{hash: sha256.New()} }

func (c *checksum) Write(p []byte) (int, error) {
	c.size += int64(len(p))
	return c.hash.Write(p)
}

func (c *checksum) hex() string { return hex.EncodeToString(c.hash.Sum(nil)) }

func writeJSON[T manifest | summary](w io.Writer, document T) error {
	enc := json.NewEncoder(w)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	return enc.Encode(document)
}
