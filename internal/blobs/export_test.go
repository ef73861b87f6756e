package blobs

import (
	"context"
	"errors"
	"io"
	"time"
)

// PartSize is partSize.
const PartSize = partSize

// SetPatience spares a test the real wait.
func (b *Bucket) SetPatience(d time.Duration) { b.patience = patience{answer: d, upload: d} }

// Files lists all that the bucket holds, apart from its marker.
func (b *Bucket) Files(ctx context.Context) (paths []string, err error) {
	for list := b.bucket.List(nil); ; {
		switch file, err := list.Next(ctx); {
		case errors.Is(err, io.EOF):
			return paths, nil
		case err != nil:
			return nil, err
		case file.Key != markerPath:
			paths = append(paths, file.Key)
		}
	}
}
