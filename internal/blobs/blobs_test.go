package blobs_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/blobs"
)

const severalParts = 2*blobs.PartSize + 1

func TestAFileOfAnySizeReadsBackAsItWasWritten(t *testing.T) {
	everywhere(t, func(t *testing.T, p place) {
		b := p.paired(t)
		// S3 takes a file of up to 16 MiB in one request.
		for _, size := range []int{0, 1, blobs.PartSize, 4*blobs.PartSize + 1} {
			content := noise(size)
			want := blobs.Written{Size: int64(size), SHA256: fmt.Sprintf("%x", sha256.Sum256(content))}
			assert.Equal(t, want, put(t, b, path, content))

			r := reader(t, b)
			assert.Equal(t, want.Size, r.Size())
			assert.True(t, bytes.Equal(content, rest(t, r)), "the %d bytes differ", size)
		}
		assert.Equal(t, []string{path}, files(t, b))
	})
}

func TestAFailedProducerLeavesNoFileAndGetsItsOwnErrorBack(t *testing.T) {
	everywhere(t, func(t *testing.T, p place) {
		b, broke := p.paired(t), errors.New("the producer broke")
		for _, size := range []int{0, 1, 2 * severalParts} {
			_, err := b.Write(t.Context(), path, func(w io.Writer) error {
				require.NoError(t, from(noise(size))(w))
				return broke
			})
			assert.Same(t, broke, err)
			assert.Empty(t, files(t, b), "after %d bytes", size)
		}
	})
}

func TestAnUnfinishedWriteIsNeverSeenAndSparesTheFileBeforeIt(t *testing.T) {
	everywhere(t, func(t *testing.T, p place) {
		b := p.paired(t)
		put(t, b, path, []byte("first"))
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, err := b.Write(ctx, path, func(w io.Writer) error {
			require.NoError(t, from(noise(severalParts))(w))
			assert.Equal(t, "first", string(rest(t, reader(t, b))))
			cancel()
			return nil
		})
		require.ErrorIs(t, err, context.Canceled)
		assert.Equal(t, "first", string(rest(t, reader(t, b))))
	})
}

func TestAReaderSeeksInEveryDirection(t *testing.T) {
	everywhere(t, func(t *testing.T, p place) {
		b := p.paired(t)
		put(t, b, path, []byte("0123456789"))
		r := reader(t, b)
		for _, step := range []struct {
			offset int64
			whence int
			want   string
		}{
			{0, io.SeekEnd, ""}, {0, io.SeekStart, "012"}, {2, io.SeekCurrent, "567"}, {1, io.SeekStart, "123"}, {-2, io.SeekEnd, "89"},
		} {
			_, err := r.Seek(step.offset, step.whence)
			require.NoError(t, err)
			assert.Equal(t, step.want, string(rest(t, io.LimitReader(r, 3))), step)
		}
	})
}

func TestADeletedFileIsMissingAndCanBeDeletedAgain(t *testing.T) {
	everywhere(t, func(t *testing.T, p place) {
		b := p.paired(t)
		put(t, b, path, []byte("goes"))
		put(t, b, path+"2", []byte("stays"))
		for range 2 {
			require.NoError(t, b.Delete(t.Context(), path))
			_, err := b.Read(t.Context(), path)
			require.ErrorIs(t, err, blobs.ErrMissing)
		}
		assert.Equal(t, []string{path + "2"}, files(t, b))
	})
}

func TestDeletingRemovesWhatACrashLeftInADirectory(t *testing.T) {
	p := directory(t)
	b := p.paired(t)
	var partial []string
	_, err := b.Write(t.Context(), path, func(io.Writer) error {
		partial = files(t, b)
		return io.ErrUnexpectedEOF
	})
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	require.Len(t, partial, 1)
	require.NoError(t, os.WriteFile(filepath.Join(p.dir, partial[0]), []byte("half"), 0o600))

	require.NoError(t, b.Delete(t.Context(), path))
	assert.Empty(t, files(t, b))
}

func TestABucketPairsWithOneDatabase(t *testing.T) {
	everywhere(t, func(t *testing.T, p place) {
		b := p.open(t)
		require.ErrorContains(t, b.Pair(t.Context(), "ours", true), "is not the bucket of this database")
		require.NoError(t, b.Pair(t.Context(), "ours", false))

		second := p.open(t)
		require.EqualError(t, second.Pair(t.Context(), "theirs", false), `belongs to installation "ours", and the database is installation theirs`)
		require.NoError(t, second.Pair(t.Context(), "ours", true))
		require.NoError(t, second.Ping(t.Context()))
	})
}

func TestAURLOfAnotherKindIsRefused(t *testing.T) {
	for _, address := range []string{"", "files", "file://files", "file:///files?create_dir=true", "gs://evidence", "://"} {
		_, err := blobs.Open(t.Context(), address)
		assert.EqualError(t, err, "must be file:///DIRECTORY, s3://BUCKET or azblob://CONTAINER", address)
	}
}
