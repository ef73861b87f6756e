package scanner

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

// parseScubaGearJSON reads both the results file and a product's report.
func parseScubaGearJSON(w *walker, out *output) error {
	for name := range w.document() {
		switch name {
		case "metadata":
			readScubaMetadata(w, out)
		case "results":
			scubaControls(w, &out.count, func(c scubaControl) { w.check(c.emit(out)) })
		}
	}
	return out.requireResults()
}

func readScubaMetadata(w *walker, out *output) {
	for name := range w.document() {
		switch name {
		case "timestampzulu":
			w.check(out.scannedAt(w.text()))
		case "reportdate":
			w.check(out.scannedAt(scubaReportDate(w.text())))
		}
	}
}

// scubaControls visits the controls under Results: a list of groups in a product's report, and
// one such list for each product in the results file.
func scubaControls(w *walker, seen *int, visit func(scubaControl)) {
	groups := func() {
		for range w.elements() {
			for name := range w.members() {
				if name != "controls" {
					continue
				}
				for range w.results(seen) {
					if c := readScubaControl(w); w.err == nil {
						visit(c)
					}
				}
			}
		}
	}
	if w.peek() != '{' {
		groups()
		return
	}
	for range w.members() {
		groups()
	}
}

func readScubaControl(w *walker) (c scubaControl) {
	for name := range w.members() {
		switch name {
		case "controlid":
			c.id = w.text()
		case "requirement":
			c.requirement = w.prose()
		case "result":
			c.result = w.text()
		case "criticality":
			c.criticality = w.prose()
		case "details":
			c.details = w.prose()
		}
	}
	return c
}

// A product's report has the month first in every locale, and then the Windows name of the zone.
var scubaDate = regexp.MustCompile(`^(\d\d)/(\d\d)/(\d{4}) (\d\d:\d\d:\d\d)\s*(.*)$`)

var windowsZones = map[string]string{
	"Eastern Standard Time": "-05:00", "Eastern Daylight Time": "-04:00",
	"Central Standard Time": "-06:00", "Central Daylight Time": "-05:00",
	"Mountain Standard Time": "-07:00", "Mountain Daylight Time": "-06:00",
	"Pacific Standard Time": "-08:00", "Pacific Daylight Time": "-07:00",
}

// scubaReportDate rewrites a Report Date for parseTime. A zone that is not listed is left out.
func scubaReportDate(text string) string {
	match := scubaDate.FindStringSubmatch(text)
	if match == nil {
		return text
	}
	return fmt.Sprintf("%s-%s-%s %s%s", match[3], match[1], match[2], match[4], windowsZones[match[5]])
}

// scubaProbe recognises ScubaGear's JSON by its metadata or by its first control.
type scubaProbe struct {
	format  Format
	product string
	// The tool's name is not enough, because its diff of two scans has that too.
	named, assessed bool
	// productMarks counts the metadata that a product's report has in place of the tool's name.
	productMarks int
}

func (p *scubaProbe) metadata(w *walker, name string) {
	switch name {
	case "tool":
		p.named = fold(w.text()) == "scubagear"
	case "tenantid", "productsassessed":
		p.assessed = true
	case "tenantdisplayname", "baselineversion", "moduleversion":
		if p.productMarks++; p.productMarks == 3 {
			p.format = ScubaGearProductJSON
		}
	}
	if p.named && p.assessed {
		p.format = ScubaGearJSON
		w.stop()
	}
}

func (p *scubaProbe) member(w *walker, name string) {
	if name != "results" {
		return
	}
	format := ScubaGearProductJSON
	if w.peek() == '{' {
		format = ScubaGearJSON
	}
	if p.named {
		p.format = ScubaGearJSON
	}
	scubaControls(w, new(int), func(c scubaControl) {
		if p.product = scubaProduct(c.id); p.product != "" {
			p.format = format
			w.stop()
		}
	})
}

func (p *scubaProbe) reportType() string {
	if p.format == ScubaGearJSON {
		return string(ScubaGear)
	}
	return string(ScubaGear) + ":" + typePart(strings.ToLower(cmp.Or(p.product, "unknown")))
}
