package config

import (
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/holdfast-api/holdfast/internal/domain/retention"
)

// AgreeWith refuses each period that was set, by flag or variable, to something other than the recorded one.
func AgreeWith(recorded retention.Periods, flags *pflag.FlagSet) (err error) {
	server, serverFlags := Config{Periods: recorded}, pflag.NewFlagSet("", pflag.ContinueOnError)
	server.BindPeriods(serverFlags)
	serverFlags.VisitAll(func(theirs *pflag.Flag) {
		if ours := flags.Lookup(theirs.Name); ours.Changed && ours.Value.String() != theirs.Value.String() {
			err = errors.Join(err, Fault(ours.Name, fmt.Errorf(
				"is %s, and the server recorded %s: unset it here, or change it on the server and restart that", ours.Value, theirs.Value)))
		}
	})
	return err
}
