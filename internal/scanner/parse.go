package scanner

import (
	"cmp"
	"fmt"
	"io"

	"github.com/holdfast-api/holdfast/internal/textenc"
)

// format is all that the rest of the package knows about one Format.
type format struct {
	tool                   Tool
	extension, contentType string
	parse                  func(*input, *output) error
}

var formats = map[Format]format{
	ScubaGearJSON:        {ScubaGear, ".json", "application/json", fromJSON(parseScubaGearJSON)},
	ScubaGearProductJSON: {ScubaGear, ".json", "application/json", fromJSON(parseScubaGearJSON)},
	ScubaGearCSV:         {ScubaGear, ".csv", "text/csv", fromCSV(ScubaGearCSV, parseScubaGearCSV)},
	MaesterJSON:          {Maester, ".json", "application/json", fromJSON(parseMaester)},
	ProwlerOCSF:          {Prowler, ".ocsf.json", "application/json", fromJSON(parseProwlerOCSF)},
	ProwlerCSV:           {Prowler, ".csv", "text/csv", fromCSV(ProwlerCSV, parseProwlerCSV)},
	SARIFLog:             {SARIF, ".sarif", "application/sarif+json", fromJSON(parseSARIF)},
	PlainJSON:            {Plain, ".json", "application/json", fromJSON(parsePlainJSON)},
	PlainCSV:             {Plain, ".csv", "text/csv", fromCSV(PlainCSV, parsePlainCSV)},
}

// Parse streams every result to yield in file order, passes and repeated keys included.
//
// An error of r or of yield comes back as it is, and a fault in the file is a *FileError. A fault
// can come after any number of results, so nothing yielded counts until Parse returns nil.
func Parse(r io.Reader, opts Options, yield func(Result) error) (Scan, error) {
	format, ok := formats[opts.Format]
	if !ok {
		return Scan{}, fmt.Errorf("scanner: no format is called %q", opts.Format)
	}
	in, out := open(r, textenc.NewStrictReader), &output{Options: opts, yield: yield}
	err := format.parse(in, out)
	if err = cmp.Or(out.yieldErr, in.readErr(), err); err != nil {
		return Scan{}, err
	}
	return out.scan, nil
}

// output is where a parser puts what it reads.
type output struct {
	Options
	yield    func(Result) error
	yieldErr error
	count    int
	scan     Scan
	lastTime string
}

// emit yields a result. It is the one place that keeps Result's promises about text.
func (o *output) emit(r Result) error {
	r.RuleID = oneLine(r.RuleID, MaxRuleID)
	r.Title = cmp.Or(oneLine(stripHTML(r.Title), MaxTitle), r.RuleID, "Untitled result")
	r.Resource = oneLine(r.Resource, MaxResource)
	r.Details = paragraphs(r.Details)
	o.count++
	o.yieldErr = o.yield(r)
	return o.yieldErr
}

// scannedAt notes a time that the file gives for its scan. The latest one counts.
func (o *output) scannedAt(text string) error {
	if text == o.lastTime { // Prowler repeats it in every row.
		return nil
	}
	o.lastTime = text
	at, err := parseTime(text)
	if at.After(o.scan.ScannedAt) {
		o.scan.ScannedAt = at
	}
	return err
}

// requireResults refuses an empty file from a tool that lists its passes too: nothing was checked.
func (o *output) requireResults() error {
	if o.count == 0 {
		return faultf(scanAgain, "the file holds no results")
	}
	return nil
}
