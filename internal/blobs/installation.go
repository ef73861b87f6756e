package blobs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
)

// markerPath holds the id of the database that the bucket belongs to.
const markerPath = "holdfast-installation"

// Pair refuses a bucket that belongs to another database. An unmarked bucket is
// marked as this database's, unless the database has had a bucket before.
func (b *Bucket) Pair(ctx context.Context, installationID string, pairedBefore bool) error {
	marked, err := b.marker(ctx)
	switch {
	case errors.Is(err, ErrMissing) && pairedBefore:
		return fmt.Errorf("is not the bucket of this database (installation %s): it has no %s file", installationID, markerPath)
	case errors.Is(err, ErrMissing):
		_, err = b.write(ctx, markerPath, func(w io.Writer) error {
			_, err := fmt.Fprintln(w, installationID)
			return err
		})
	case err == nil && marked != installationID:
		return fmt.Errorf("belongs to installation %q, and the database is installation %s", marked, installationID)
	}
	return err
}

// Ping reports whether the bucket answers and is still there.
func (b *Bucket) Ping(ctx context.Context) error {
	_, err := b.marker(ctx)
	if errors.Is(err, ErrMissing) {
		return down(errors.New("its " + markerPath + " file is gone"))
	}
	return err
}

func (b *Bucket) marker(ctx context.Context) (string, error) {
	r, err := b.open(ctx, markerPath)
	if err != nil {
		return "", err
	}
	defer func() { _ = r.Close() }()
	id, err := io.ReadAll(io.LimitReader(r, 100))
	return strings.TrimSpace(string(id)), err
}
