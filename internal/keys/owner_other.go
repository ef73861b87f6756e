//go:build !unix

package keys

import "io/fs"

// copyOwner has nothing to do where a file inherits its access from its folder.
func copyOwner(string, fs.FileInfo) error { return nil }
