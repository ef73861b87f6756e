package webhook

import "time"

// Explain is explain, for failures that no receiver on loopback can cause.
var Explain = explain

// SetTimeout spares a test the real wait.
func (s *Sender) SetTimeout(d time.Duration) { s.timeout = d }
