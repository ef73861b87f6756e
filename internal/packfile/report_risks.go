package packfile

import (
	"cmp"
	"slices"
	"time"

	"github.com/holdfast-api/holdfast/internal/domain/evidence"
)

// endsSoonWithin is how near its end an acceptance is pointed out.
const endsSoonWithin = 30 * 24 * time.Hour

type risksSection struct {
	Missing         bool
	Total, Unlisted int64
	// FirstEnd is the earliest end of any acceptance, listed or not.
	FirstEnd time.Time
	Rows     []riskRow
}

type riskRow struct {
	evidence.AcceptedRisk
	// Ended and EndsSoon are judged when the pack is made, which can be long after the snapshot.
	Ended, EndsSoon bool
}

func newRisksSection(c contents) risksSection {
	risks := slices.Clone(c.Snapshot.AcceptedRisks)
	if len(risks) == 0 {
		return risksSection{Missing: c.part(evidence.AcceptedRisksPart).State == evidence.Missing}
	}
	byEnd := func(a, b evidence.AcceptedRisk) int { return a.ExpiresAt.Compare(b.ExpiresAt) }
	slices.SortStableFunc(risks, func(a, b evidence.AcceptedRisk) int {
		return cmp.Or(rank(a.Severity)-rank(b.Severity), byEnd(a, b))
	})
	section := risksSection{Total: int64(len(risks)), FirstEnd: slices.MinFunc(risks, byEnd).ExpiresAt}
	for _, r := range risks[:min(len(risks), maxRisksListed)] {
		r.Title, r.Resource = clip(r.Title, maxTitleRunes), clip(r.Resource, maxResourceRunes)
		r.Reason, r.ApprovalReason = clip(r.Reason, maxReasonRunes), clip(r.ApprovalReason, maxReasonRunes)
		left := r.ExpiresAt.Sub(c.GeneratedAt)
		section.Rows = append(section.Rows, riskRow{r, left <= 0, left > 0 && left <= endsSoonWithin})
	}
	section.Unlisted = section.Total - int64(len(section.Rows))
	return section
}
