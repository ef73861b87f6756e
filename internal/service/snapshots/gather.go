package snapshots

import (
	"time"

	"github.com/holdfast-api/holdfast/internal/domain/evidence"
	"github.com/holdfast-api/holdfast/internal/store"
)

// gather reads every part of the evidence. The environment's lock keeps the parts to one instant.
func gather(t *store.Tenant) (evidence.Document, evidence.Findings, error) {
	doc := evidence.NewDocument(t.Workspace, t.Environment, t.Now)
	for _, part := range []func(*store.Tenant, *evidence.Document) error{
		gatherFindings, gatherAcceptedRisks, gatherReports, gatherHardening, gatherOperations,
	} {
		if err := part(t, &doc); err != nil {
			return doc, nil, err
		}
	}
	return doc, t.FindingsAsEvidence, nil
}

// gatherFindings dates the part by the report type that was scanned longest ago.
func gatherFindings(t *store.Tenant, doc *evidence.Document) error {
	oldest, err := t.OldestScan()
	if err != nil {
		return err
	}
	doc.Summary.Freshness[evidence.FindingsPart] = evidence.Freshness(oldest, t.Now)
	return t.CountFindings(&doc.Summary.Counts)
}

// gatherAcceptedRisks counts an empty register as evidence, once there are findings that could be in it.
func gatherAcceptedRisks(t *store.Tenant, doc *evidence.Document) error {
	if doc.Summary.Freshness[evidence.FindingsPart].State == evidence.Missing {
		return nil
	}
	risks, err := t.AcceptedRisks()
	doc.AcceptedRisks = append(doc.AcceptedRisks, risks...)
	doc.Summary.Counts.AcceptedRisks = int64(len(risks))
	doc.Summary.Freshness[evidence.AcceptedRisksPart] = evidence.Part{State: evidence.Present}
	return err
}

func gatherHardening(t *store.Tenant, doc *evidence.Document) error {
	env, err := t.CurrentEnvironment()
	if err != nil {
		return err
	}
	if env.HardeningUpdatedAt != nil && string(env.Hardening) != "{}" {
		doc.Hardening = env.Hardening
		doc.Summary.Freshness[evidence.HardeningPart] = evidence.Freshness(env.HardeningUpdatedAt, t.Now)
	}
	return nil
}

// gatherReports dates the part by its oldest report, so one fresh scan cannot hide a stale one.
func gatherReports(t *store.Tenant, doc *evidence.Document) error {
	latest, err := t.LatestReports()
	if err != nil {
		return err
	}
	var oldest *time.Time
	for _, r := range latest {
		if why := r.Omission(); why != "" {
			doc.Summary.LeftOut = append(doc.Summary.LeftOut, evidence.LeftOut{StoredReportID: r.ID, ReportType: r.ReportType, Reason: why})
			continue
		}
		asOf := r.AsOf()
		doc.Reports = append(doc.Reports, evidence.Report{
			ID: r.ID, ReportType: r.ReportType, FileName: r.FileName, ContentType: r.ContentType,
			Size: r.FileSize, SHA256: r.SHA256, AsOf: asOf, State: evidence.Freshness(&asOf, t.Now).State,
		})
		if oldest == nil || asOf.Before(*oldest) {
			oldest = &asOf
		}
	}
	doc.Summary.Counts.Reports = int64(len(doc.Reports))
	doc.Summary.Freshness[evidence.ReportsPart] = evidence.Freshness(oldest, t.Now)
	return nil
}

func gatherOperations(t *store.Tenant, doc *evidence.Document) error {
	runs, err := t.RunsSince(t.Now.Add(-evidence.OperationsWindow))
	if err != nil || len(runs) == 0 {
		return err
	}
	for _, run := range runs {
		doc.Operations = append(doc.Operations, evidence.Operation{
			ID: run.ID, Type: run.Type, Status: run.Status, Outcome: run.Outcome,
			InitiatedBy: run.InitiatedBy, CreatedAt: run.CreatedAt, CompletedAt: run.CompletedAt,
		})
	}
	doc.Summary.Counts.Operations = int64(len(runs))
	doc.Summary.Freshness[evidence.OperationsPart] = evidence.Freshness(&runs[0].CreatedAt, t.Now)
	return nil
}
