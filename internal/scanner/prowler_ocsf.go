package scanner

import (
	"cmp"
	"strconv"
	"strings"
)

// Values that OCSF defines.
const (
	ocsfDetectionFinding = "2004"
	ocsfSuppressed       = "3"
)

func parseProwlerOCSF(w *walker, out *output) error {
	var scope prowlerScope
	for range w.results(&out.count) {
		f := readOCSF(w)
		if f.class != "" && f.class != ocsfDetectionFinding {
			w.check(faultf(sendOriginal, "class_uid is %s, not %s", quote(f.class), ocsfDetectionFinding))
		}
		if w.err == nil {
			w.check(f.check().emit(&scope, out))
		}
	}
	return out.requireResults()
}

// ocsfFinding is the part of an OCSF Detection Finding that matters here.
type ocsfFinding struct {
	prowlerCheck
	product, class, uid, tenant, message, localTime string
	resourceName, resourceRegion, namespace         string
}

func readOCSF(w *walker) (f ocsfFinding) {
	for name := range w.members() {
		f.member(w, name)
	}
	return f
}

// recognised leaves out Prowler's other OCSF classes, such as its compliance reports.
func (f *ocsfFinding) recognised() bool {
	if !strings.HasPrefix(fold(f.product), "prowler") {
		return false
	}
	if _, err := strconv.Atoi(f.class); err != nil { // broken, or cut short before its class
		return f.id != ""
	}
	return f.class == ocsfDetectionFinding
}

func (f *ocsfFinding) member(w *walker, name string) {
	switch name {
	case "metadata":
		for name := range w.members() {
			f.metadata(w, name)
		}
	case "classuid":
		f.class = w.text()
	case "statuscode":
		f.status = w.text()
	case "statusdetail":
		f.details = w.prose()
	case "message":
		f.message = w.prose()
	case "severity":
		f.severity = w.prose()
	case "status":
		f.muted = fold(w.prose()) == "suppressed" || f.muted
	case "statusid":
		f.muted = w.prose() == ocsfSuppressed || f.muted
	case "time":
		f.time = w.text()
	case "timedt", "eventtime":
		f.localTime = w.text()
	case "findinginfo":
		f.readInfo(w)
	case "cloud":
		f.readCloud(w)
	case "resources":
		for i := range w.elements() {
			if i > 0 && !w.lenient {
				w.check(faultf(sendOriginal, "the finding has several resources, and Prowler writes one"))
			}
			f.readResource(w)
		}
	}
}

func (f *ocsfFinding) metadata(w *walker, name string) {
	switch name {
	case "eventcode":
		f.id = w.text()
	case "product":
		f.product = w.textAt("name")
	case "tenantuid":
		f.tenant = w.text()
	}
}

func (f *ocsfFinding) readInfo(w *walker) {
	for name := range w.members() {
		switch name {
		case "title":
			f.title = w.prose()
		case "uid":
			f.uid = w.text()
		}
	}
}

func (f *ocsfFinding) readCloud(w *walker) {
	for name := range w.members() {
		switch name {
		case "provider":
			f.provider = w.text()
		case "account":
			f.account = w.textAt("uid")
		case "org":
			f.organisation = w.textAt("uid")
		case "region":
			f.region = w.text()
		}
	}
}

func (f *ocsfFinding) readResource(w *walker) {
	for name := range w.members() {
		switch name {
		case "uid":
			f.resource = w.text()
		case "name":
			f.resourceName = w.text()
		case "region":
			f.resourceRegion = w.text()
		case "namespace":
			f.namespace = w.text()
		}
	}
}

// check gives the same values as the CSV row of this finding has.
func (f *ocsfFinding) check() prowlerCheck {
	c := f.prowlerCheck
	c.organisation = cmp.Or(c.organisation, f.tenant)
	c.region = cmp.Or(f.resourceRegion, c.region)
	c.resource = cmp.Or(c.resource, f.resourceName)
	c.details = cmp.Or(c.details, f.message)
	c.time = cmp.Or(c.time, f.localTime)
	// Kubernetes findings have no cloud. They name their cluster only inside the uid,
	// which is prowler-kubernetes-CHECK-CLUSTER-namespace: NAMESPACE-RESOURCE.
	if c.provider == "" {
		rest, named := strings.CutPrefix(f.uid, "prowler-kubernetes-"+c.id+"-")
		if named || f.namespace != "" {
			c.provider, c.region = "kubernetes", trim("namespace: "+f.namespace)
		}
		if cluster, _, ok := strings.Cut(rest, "-namespace: "); named && ok {
			c.account = cluster
		}
	}
	return c
}
