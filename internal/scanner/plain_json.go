package scanner

import "slices"

func parsePlainJSON(w *walker, out *output) error {
	listed := false
	for name := range w.document() {
		switch name {
		case "scannedat":
			w.check(out.scannedAt(w.text()))
		case "findings":
			listed = w.peek() != 'n'
			for range w.results(&out.count) {
				var f plainFinding
				for name := range w.members() {
					f.member(w, name)
				}
				if w.err == nil {
					w.check(f.emit(out))
				}
			}
		}
	}
	if !listed {
		return faultf(`write "findings": [] if there are none`, "the file has no list of findings")
	}
	return nil
}

func (f *plainFinding) member(w *walker, name string) {
	switch name {
	case "id":
		f.id = w.text()
	case "title":
		f.title = w.text()
	case "status":
		f.status = w.text()
	case "severity":
		f.severity = w.text()
	case "resource":
		f.resource = w.text()
	case "details":
		f.details = w.text()
	}
}

// plainProbe recognises plain JSON by one of its first entries. A file with no whole entry,
// because it is empty or cut short, must have nothing in it that the format lacks.
type plainProbe struct {
	listed, matched, foreign bool
}

func (p *plainProbe) member(w *walker, name string) {
	if name != "findings" {
		p.foreign = p.foreign || name != "scannedat"
		return
	}
	p.listed = true
	for i := range w.elements() {
		if i < probeRows {
			p.entry(w)
		}
	}
}

func (p *plainProbe) entry(w *walker) {
	var (
		f      plainFinding
		fields header
	)
	for name := range w.members() {
		// One foreign name says as much as many.
		if !fields.hasAll(name) && (!isForeign(name) || !slices.ContainsFunc(fields, isForeign)) {
			fields = append(fields, name)
		}
		f.member(w, name)
	}
	p.foreign = p.foreign || w.err == nil || slices.ContainsFunc(fields, isForeign)
	if p.matched = isPlain(fields, f.status); p.matched {
		w.stop()
	}
}

func (p *plainProbe) recognised() bool { return p.matched || p.listed && !p.foreign }
