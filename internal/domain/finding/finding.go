// Package finding holds the states of a finding and of the import that reads it.
package finding

// Severity is how bad a finding is, as its scanner rates it.
type Severity string

// The severities.
const (
	Critical Severity = "critical"
	High     Severity = "high"
	Medium   Severity = "medium"
	Low      Severity = "low"
	Info     Severity = "info"
	Unknown  Severity = "unknown"
)

// Severities lists every severity, the worst first.
func Severities() []Severity { return []Severity{Critical, High, Medium, Low, Info, Unknown} }

// Status is where a finding stands.
type Status string

// The statuses.
const (
	Open         Status = "open"
	RiskAccepted Status = "risk_accepted"
	Resolved     Status = "resolved"
)
