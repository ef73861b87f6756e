package verify_test

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"hash/crc32"
	"io"
	"io/fs"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/pkg/verify"
)

func deflate(text string) []byte {
	var out bytes.Buffer
	w := must(flate.NewWriter(&out, flate.BestSpeed))
	must(io.WriteString(w, text))
	return must(&out, w.Close()).Bytes()
}

// withRawReport is a genuine pack, but for the packed bytes and the header of report.html.
func withRawReport(packed []byte, edit func(*zip.FileHeader)) []byte {
	p := newPack(provider)
	header := zip.FileHeader{
		Name: p[0].name, Method: zip.Deflate, CRC32: crc32.ChecksumIEEE([]byte(p[0].content)),
		CompressedSize64: uint64(len(packed)), UncompressedSize64: uint64(len(p[0].content)),
	}
	edit(&header)
	return zipOf(func(w *zip.Writer) { must(must(w.CreateRaw(&header)).Write(packed)) }, p[1:].addTo)
}

// asZIP64 rewrites the end of an archive as that of one over 4 GiB.
func asZIP64(archive []byte) []byte {
	at := len(archive) - 22
	end, order := archive[at:], binary.LittleEndian
	entries := uint64(order.Uint16(end[10:]))
	out := bytes.NewBuffer(slices.Clone(archive[:at]))
	for _, field := range []any{
		[]byte("PK\x06\x06"), uint64(44), [2]uint16{45, 45}, [2]uint32{}, entries, entries, uint64(order.Uint32(end[12:])), uint64(order.Uint32(end[16:])),
		[]byte("PK\x06\x07"), uint32(0), int64(at), uint32(1),
		end[:8], bytes.Repeat([]byte{0xff}, 12), uint16(0),
	} {
		must(0, binary.Write(out, order, field))
	}
	return out.Bytes()
}

func TestAnArchiveThatAnotherUnzipperWouldReadDifferentlyIsRefused(t *testing.T) {
	p := newPack(provider)
	genuine, packed := p.zip(), deflate(p[0].content)
	header := func(edit func(*zip.FileHeader)) []byte { return withRawReport(packed, edit) }
	body := func(packed []byte) []byte { return withRawReport(packed, func(*zip.FileHeader) {}) }
	patched := func(at int, value byte) []byte { a := slices.Clone(genuine); a[at] = value; return a }
	undercounted := patched(len(genuine)-12, 3)
	undercounted[len(genuine)-14] = 3
	locator := header(func(*zip.FileHeader) {})
	copy(locator[len(locator)-42:], "PK\x06\x07")

	for name, c := range map[string]struct {
		archive []byte
		message string
	}{
		"not a ZIP":      {[]byte("hello"), "it is not a ZIP"},
		"cut off":        {genuine[:len(genuine)-1], "is cut off"},
		"appended":       {slices.Concat(genuine, []byte{0}), "has data appended"},
		"comment":        {zipOf(p.addTo, func(w *zip.Writer) { _ = w.SetComment("hello") }), "has data appended"},
		"prepended":      {slices.Concat(pack{{"report.html", "other"}}.zip(), genuine), "data was prepended"},
		"with a stub":    {slices.Concat([]byte("stub"), zipOf(func(w *zip.Writer) { w.SetOffset(4) }, p.addTo)), `"report.html" is not where it should start`},
		"unlisted data":  {withRawReport(slices.Concat(packed, genuine), func(h *zip.FileHeader) { h.CompressedSize64 = uint64(len(packed)) }), `"report.html" is followed by data`},
		"hidden data":    {body(slices.Concat(packed, genuine)), `"report.html" has data hidden after its content`},
		"overlap":        {header(func(h *zip.FileHeader) { h.CompressedSize64++ }), `"report.html" overlaps`},
		"undercounted":   {undercounted, "more than the 3 entries that it declares"},
		"stray locator":  {locator, "ZIP64 end record is damaged"},
		"local name":     {patched(30, 'R'), `"report.html" has a local header that disagrees`},
		"local method":   {patched(8, 0), `"report.html" has a local header that disagrees`},
		"local size":     {patched(22, 1), `"report.html" has a local header that disagrees`},
		"descriptor":     {patched(bytes.Index(genuine, []byte("PK\x07\x08"))+12, 1), `"report.html" has a data descriptor that disagrees`},
		"second name":    {header(func(h *zip.FileHeader) { h.Extra = []byte("up\x06\x00\x01\x00\x00\x00\x00a") }), `"report.html" has a comment or an extra field`},
		"symbolic link":  {header(func(h *zip.FileHeader) { h.SetMode(fs.ModeSymlink) }), `"report.html" is a directory or a link`},
		"encrypted":      {header(func(h *zip.FileHeader) { h.Flags |= 1 }), `"report.html" is encrypted`},
		"wrong checksum": {header(func(h *zip.FileHeader) { h.CRC32++ }), `"report.html" was changed or damaged`},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := verifyPack(c.archive)
			require.ErrorContains(t, err, c.message)
		})
	}
}

func TestStoredEntriesAndZIP64RecordsAreRead(t *testing.T) {
	p := newPack(provider)
	for _, archive := range [][]byte{asZIP64(p.zip()), withRawReport([]byte(p[0].content), func(h *zip.FileHeader) { h.Method = zip.Store })} {
		_, err := verifyPack(archive)
		require.NoError(t, err)
	}
}

// metered fails once more than its allowance has been read.
type metered struct {
	io.ReaderAt
	allowance int
}

func (m *metered) ReadAt(p []byte, at int64) (int, error) {
	if m.allowance -= len(p); m.allowance < 0 {
		return 0, io.ErrClosedPipe
	}
	return m.ReaderAt.ReadAt(p, at)
}

func TestAnOversizedArchiveIsRefusedWithoutBeingRead(t *testing.T) {
	noise := deflate(string(must(io.ReadAll(io.LimitReader(rand.NewChaCha8([32]byte{}), 1<<20)))))
	crowded := zipOf(func(w *zip.Writer) {
		for i := range verify.MaxPackEntries + 1 {
			must(w.CreateRaw(&zip.FileHeader{Name: strconv.Itoa(i)}))
		}
	})
	for message, archive := range map[string][]byte{
		"larger than the limit of 10000 entries": crowded,
		"inflates beyond its 29 bytes":           withRawReport(noise, func(*zip.FileHeader) {}),
		"it has 1048576 bytes":                   withRawReport(noise, func(h *zip.FileHeader) { h.UncompressedSize64 = 1 << 20 }),
		"it has 1099511627776 bytes":             withRawReport(noise, func(h *zip.FileHeader) { h.UncompressedSize64, h.Flags = 1<<40, 8 }),
	} {
		_, err := verify.Pack(&metered{bytes.NewReader(archive), 64 << 10}, int64(len(archive)), trusted)
		require.ErrorContains(t, err, message)
	}
}

func TestAFailureToReadAPackIsNotCalledDamage(t *testing.T) {
	archive := newPack(provider).zip()
	for allowance := 0; allowance < len(archive); allowance += 50 {
		_, err := verify.Pack(&metered{bytes.NewReader(archive), allowance}, int64(len(archive)), trusted)
		require.ErrorIs(t, err, io.ErrClosedPipe)
	}
}

// unzipped is what the standard library finds in an archive.
func unzipped(archive []byte) (p pack) {
	for _, f := range must(zip.NewReader(bytes.NewReader(archive), int64(len(archive)))).File {
		p = append(p, file{f.Name, string(must(io.ReadAll(must(f.Open()))))})
	}
	return p
}

func TestNoChangedByteThatVerifiesChangesWhatIsUnpacked(t *testing.T) {
	p := newPack(provider)
	genuine := asZIP64(p.zip())
	for at := range genuine {
		archive := slices.Clone(genuine)
		archive[at] ^= 1 << (at % 8)
		if _, err := verifyPack(archive); err == nil {
			assert.Equal(t, p, unzipped(archive), "byte %d", at)
		}
	}
}
