package store

import (
	"fmt"
	"strings"
	"unicode"

	"gorm.io/gorm"
)

// containing keeps rows where any column has text in it, in any case. No character in text is a wildcard.
// The cases are spelled out because the database's own folding depends on its locale.
func containing(q *gorm.DB, text string, columns ...string) *gorm.DB {
	var pattern strings.Builder
	for _, r := range text {
		fmt.Fprintf(&pattern, `[\U%08X`, r)
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			fmt.Fprintf(&pattern, `\U%08X`, other)
		}
		pattern.WriteByte(']')
	}
	return filter(q, "concat_ws(chr(10), "+strings.Join(columns, ", ")+") ~ ?", pattern.String())
}
