package blobs_test

import (
	"io"
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/blobs"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

const brief = 100 * time.Millisecond

func hangUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func silence(_ http.ResponseWriter, r *http.Request) {
	_, _ = io.Copy(io.Discard, r.Body)
	<-r.Context().Done()
}

func status(code int) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(code) }
}

func assertUnavailable(t *testing.T, what string, call func() error) {
	t.Helper()
	began := time.Now()
	err := call()
	assert.Equal(t, fault.Unavailable, fault.CodeOf(err), "%s: %v", what, err)
	assert.Less(t, time.Since(began), 5*time.Second, what)
	require.NotErrorIs(t, err, blobs.ErrMissing, what)
}

func assertAllUnavailable(t *testing.T, b *blobs.Bucket) {
	t.Helper()
	ctx := t.Context()
	assertUnavailable(t, "ping", func() error { return b.Ping(ctx) })
	assertUnavailable(t, "read", func() error { _, err := b.Read(ctx, path); return err })
	assertUnavailable(t, "write", func() error { _, err := b.Write(ctx, path, from([]byte("lost"))); return err })
	assertUnavailable(t, "delete", func() error { return b.Delete(ctx, path) })
}

func TestADirectoryThatIsNotMountedIsAnOutageAndNotALoss(t *testing.T) {
	p := directory(t)
	b := p.paired(t)
	put(t, b, path, []byte("kept"))

	require.NoError(t, os.Rename(p.dir, p.dir+".away"))
	require.NoError(t, os.Mkdir(p.dir, 0o700))
	assertAllUnavailable(t, b)

	require.NoError(t, os.Remove(p.dir), "nothing was written to the mount point")
	require.NoError(t, os.Rename(p.dir+".away", p.dir))
	assert.Equal(t, "kept", string(rest(t, reader(t, b))))
}

func TestEveryKindOfOutageIsReportedPromptlyAndPasses(t *testing.T) {
	inTheCloud(t, func(t *testing.T, p place) {
		b := p.paired(t)
		put(t, b, path, []byte("kept"))
		b.SetPatience(brief)
		for name, outage := range map[string]http.HandlerFunc{
			"hanging up": hangUp, "silent": silence, "overloaded": status(http.StatusServiceUnavailable),
			"forbidden": status(http.StatusForbidden), "gone": status(http.StatusNotFound),
		} {
			p.front.fail(outage)
			t.Run(name, func(t *testing.T) { assertAllUnavailable(t, b) })
		}

		p.front.restore()
		b.SetPatience(time.Minute)
		assert.Equal(t, "kept", string(rest(t, reader(t, b))))
	})
}

func TestABucketThatFallsSilentEndsATransferUnderWay(t *testing.T) {
	inTheCloud(t, func(t *testing.T, p place) {
		b := p.paired(t)
		put(t, b, path, []byte("kept"))
		b.SetPatience(time.Second)
		r := reader(t, b)

		assertUnavailable(t, "write", func() error {
			_, err := b.Write(t.Context(), path+"2", func(w io.Writer) error {
				p.front.fail(silence)
				return from(noise(4 * severalParts))(w)
			})
			return err
		})
		_, err := r.Seek(2, io.SeekStart)
		require.NoError(t, err)
		assertUnavailable(t, "read", func() error { _, err := io.ReadAll(r); return err })

		p.front.restore()
		assert.Equal(t, []string{path}, files(t, b))
	})
}

func TestASlowCallerIsNoOutage(t *testing.T) {
	everywhere(t, func(t *testing.T, p place) {
		t.Parallel()
		b := p.paired(t)
		b.SetPatience(time.Second)
		_, err := b.Write(t.Context(), path, func(w io.Writer) error {
			time.Sleep(time.Second + brief)
			return from([]byte("slow"))(w)
		})
		require.NoError(t, err)

		r := reader(t, b)
		time.Sleep(time.Second + brief)
		_, err = r.Seek(1, io.SeekStart)
		require.NoError(t, err)
		assert.Equal(t, "low", string(rest(t, r)))
	})
}
