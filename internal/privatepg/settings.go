package privatepg

import (
	"maps"
	"slices"
)

// logSettings keep stored values out of the log. An ERROR can quote a parameter
// in its very message, so those go to the client only.
var logSettings = map[string]string{
	"log_destination":                   "stderr",
	"logging_collector":                 "off",
	"log_checkpoints":                   "off",
	"log_min_messages":                  "log",
	"log_min_error_statement":           "panic",
	"log_error_verbosity":               "terse",
	"log_parameter_max_length":          "0",
	"log_parameter_max_length_on_error": "0",
}

// settingArgs returns the settings as arguments, which outrank the configuration
// files. Of two for the same setting the later wins.
func (c *cluster) settingArgs() []string {
	var args []string
	for _, settings := range []map[string]string{
		{"cluster_name": "holdfast"}, c.opts.Settings, logSettings, c.endpoint.settings(),
	} {
		for _, name := range slices.Sorted(maps.Keys(settings)) {
			args = append(args, "-c", name+"="+settings[name])
		}
	}
	return args
}
