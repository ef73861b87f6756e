package packfile

import (
	"fmt"
	"io"
	"mime"
	"path"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/holdfast-api/holdfast/internal/domain/evidence"
)

// copyRawReport copies a report byte for byte, and fails unless those are the bytes that the snapshot names.
func copyRawReport(w io.Writer, r evidence.Report, open func(evidence.Report) (io.ReadCloser, error)) error {
	body, err := open(r)
	if err != nil {
		return fmt.Errorf("open stored report %d: %w", r.ID, err)
	}
	defer func() { _ = body.Close() }()

	sum := newChecksum()
	// One byte more than expected is enough to tell that the report has grown.
	if _, err := io.Copy(io.MultiWriter(w, sum), io.LimitReader(body, r.Size+1)); err != nil {
		return fmt.Errorf("copy stored report %d: %w", r.ID, err)
	}
	if sum.size != r.Size || !strings.EqualFold(sum.hex(), r.SHA256) {
		return fmt.Errorf("stored report %d: %w", r.ID, ErrReportAltered)
	}
	return nil
}

// maxNamePart keeps a path well inside Windows' 260 characters, wherever the pack is unpacked.
const maxNamePart = 40

var (
	notPortable = regexp.MustCompile(`[^A-Za-z0-9_]+`)
	extension   = regexp.MustCompile(`(\.[A-Za-z0-9]{1,8})(\.gz)?$`)
	// The mime package's own table depends on the machine, and a pack's bytes must not.
	extensionOf = map[string]string{
		"application/json": ".json", "application/sarif+json": ".sarif", "application/pdf": ".pdf",
		"application/xml": ".xml", "text/xml": ".xml", "text/csv": ".csv", "text/html": ".html",
		"text/plain": ".txt", "application/zip": ".zip", "application/gzip": ".gz",
	}
)

// rawReportPath is reports/ID-TYPE-NAME.EXT, in ASCII, which every unzipper reads
// alike. The id makes it unique, and never a device name such as CON.
func rawReportPath(r evidence.Report) string {
	base := path.Base(strings.ReplaceAll(r.FileName, `\`, "/"))
	ext := extension.FindString(base)
	stem := portable(strings.TrimSuffix(base, ext))
	if ext == "" {
		mediaType, _, _ := mime.ParseMediaType(r.ContentType)
		ext = extensionOf[mediaType]
	}

	name := strconv.FormatInt(r.ID, 10)
	if kind := portable(r.ReportType); kind != "" && !strings.HasPrefix(stem, kind) {
		name += "-" + kind
	}
	if stem != "" {
		name += "-" + stem
	}
	return rawReportsDir + name + ext
}

func portable(text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(text))
	text = strings.TrimLeft(notPortable.ReplaceAllString(text, "-"), "-")
	return strings.TrimRight(text[:min(len(text), maxNamePart)], "-")
}
