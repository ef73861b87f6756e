package scanner

// Only ActionPlan.csv is meant to have this column.
const actionPlanColumn = "noncompliancereason"

func parseScubaGearCSV(t *table, out *output) error {
	id, requirement, result := t.required("Control ID"), t.required("Requirement"), t.required("Result")
	criticality, details := t.optional("Criticality"), t.optional("Details")
	for row := range t.rows() {
		t.check(scubaControl{
			id: id.in(row), requirement: requirement.in(row), result: result.in(row),
			criticality: criticality.in(row), details: details.in(row),
		}.emit(out))
	}
	if t.header.hasAll(actionPlanColumn) {
		return nil // With no failures there is nothing to plan.
	}
	return out.requireResults()
}

// detectScubaGearCSV goes by the control ids, because other checklists have the same columns.
// An action plan lists only some failures, so it gets a type that displaces no full report.
func detectScubaGearCSV(t *table) (reportType string, ok bool) {
	id, result := t.header.first("controlid"), t.header.first("result")
	plan, seen := t.header.hasAll(actionPlanColumn), 0
	for row := range t.rows() {
		seen++
		ok = ok || scubaProduct(id.in(row)) != ""
		plan = plan && fold(result.in(row)) == "fail"
		if ok && !plan || seen == probeRows {
			break
		}
	}
	if seen == 0 {
		ok = t.header.hasAll("requirement", "result", "criticality", "details")
	}
	if plan {
		return string(ScubaGear) + ":action-plan", ok
	}
	return string(ScubaGear), ok
}
