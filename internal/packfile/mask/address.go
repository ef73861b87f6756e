package mask

import (
	"regexp"
	"strings"
)

const (
	// RFC 5322 also allows / = ? & | and braces, but in a resource id or a URL those
	// set an address apart from what precedes it. # is in Entra's names for guests.
	atom      = `[\pL\pN\pM._%+#!$*^~-]+`
	localPart = `(?:` + atom + `(?:['’]` + atom + `)*|"[^"@]{1,64}")`
	// A top-level domain starts with a letter, which tells it from lodash@4.17.21.
	hostName = `(?:[\pL\pN\pM_-]+\.)+(?:xn--[a-z0-9-]+|\pL[\pL\pN\pM]+)`
	hostIP   = `\[(?:IPv6:)?[0-9A-Fa-f:.]+\]`
)

var address = regexp.MustCompile(localPart + `[@＠](?:` + hostName + `|` + hostIP + `)`)

// findAddresses returns the start and end of each e-mail address.
func findAddresses(text string) [][]int {
	if !strings.Contains(text, "@") && !strings.Contains(text, "＠") {
		return nil
	}
	return address.FindAllStringIndex(text, -1)
}
