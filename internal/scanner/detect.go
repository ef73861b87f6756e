package scanner

import (
	"io"
	"regexp"

	"github.com/holdfast-api/holdfast/internal/textenc"
)

// probeRows is how many entries may be looked at to tell a known format from a similar one.
const probeRows = 100

// A CSV file may start with a title in brackets, so one bracket does not make a file JSON.
var startsLikeJSON = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*[\[\]{"])`)

// Detect recognises a file by its content, even when it is broken or cut short further on.
// It returns false for any other file, and an error only when r fails.
//
// Most files are known by their start. Prowler and SARIF files are streamed to their end, since the
// report type depends on every account or tool in them, and so is a JSON object of no known format.
func Detect(r io.Reader, target string) (Detection, bool, error) {
	in := open(r, textenc.NewReader)
	var d Detection
	if startsLikeJSON.Match(in.head()) {
		d.Format, d.ReportType = detectJSON(in, target)
	} else {
		d.Format, d.ReportType = detectCSV(in)
	}
	format, ok := formats[d.Format]
	if err := in.readErr(); err != nil || !ok {
		return Detection{}, false, err
	}
	d.Tool, d.Extension, d.ContentType = format.tool, format.extension, format.contentType
	if in.gzipped {
		d.Extension, d.ContentType = d.Extension+".gz", "application/gzip"
	}
	d.CompleteByDefault = d.Format == SARIFLog && trim(target) != ""
	return d, true, nil
}

// detectCSV returns no format for a file that it does not know.
func detectCSV(in *input) (format Format, reportType string) {
	t, ok := findTable(in)
	if !ok {
		return "", ""
	}
	switch t.format {
	case ScubaGearCSV:
		reportType, ok = detectScubaGearCSV(t)
	case ProwlerCSV:
		reportType = detectProwlerCSV(t)
	default:
		reportType, ok = plainReportType, detectPlainCSV(t)
	}
	if !ok {
		return "", ""
	}
	return t.format, reportType
}

// detectJSON shows each top-level member to every format's probe in one pass, since members come in
// any order and the file cannot be read twice. It returns no format for a file that it does not know.
func detectJSON(in *input, target string) (format Format, reportType string) {
	var (
		scuba   scubaProbe
		maester maesterProbe
		prowler ocsfFinding
		sarif   sarifProbe
		plain   plainProbe
		scope   prowlerScope
	)
	w := newWalker(in)
	w.lenient = true
	for i := range w.elements() {
		if i > 0 {
			prowler = readOCSF(w)
		} else {
			for name := range w.members() {
				if name == "metadata" { // the one name that two formats look into
					for name := range w.members() {
						scuba.metadata(w, name)
						prowler.metadata(w, name)
					}
					continue
				}
				// No two of these read the same member.
				scuba.member(w, name)
				maester.member(w, name)
				prowler.member(w, name)
				sarif.member(w, name)
				plain.member(w, name)
			}
			if !prowler.recognised() {
				break
			}
			format = ProwlerOCSF
		}
		if w.err == nil {
			w.check(scope.add(prowler.check()))
		}
	}
	switch {
	case format == ProwlerOCSF:
		return format, scope.reportType()
	case scuba.format != "":
		return scuba.format, scuba.reportType()
	case maester.recognised():
		return MaesterJSON, string(Maester)
	case sarif.recognised():
		return SARIFLog, sarif.reportType(target)
	case plain.recognised():
		return PlainJSON, plainReportType
	}
	return "", ""
}
