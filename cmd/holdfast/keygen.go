package main

import (
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/spf13/cobra"

	"github.com/holdfast-api/holdfast/internal/keys"
)

func newKeygen() *cobra.Command {
	cfg := commandConfig()
	cmd := &cobra.Command{
		Use:   "keygen",
		Short: "Make the key file",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			err := keys.Create(cfg.Keys(), time.Now())
			if errors.Is(err, fs.ErrExist) {
				return fmt.Errorf("%s exists already, and is left as it is", cfg.Keys())
			}
			if err != nil {
				return err
			}
			return say(cmd, "Wrote %s. Give every server this file, and back it up with the database.", cfg.Keys())
		},
	}
	cfg.BindKeys(cmd.Flags())
	return cmd
}
