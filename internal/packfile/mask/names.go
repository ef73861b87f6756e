package mask

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// nameTree holds names word by word, so a search costs the same however many
// members there are. What stands between the words is ignored: "Site Lead" is
// also found in site.lead, SITE_LEAD and SiteLead.
type nameTree struct {
	next map[string]*nameTree
	// pseudonym is set where a name ends.
	pseudonym string
}

func (t *nameTree) add(name, pseudonym string) {
	var words []string
	for start, end := nextWord(name, 0); start < end; start, end = nextWord(name, end) {
		words = append(words, fold(name[start:end]))
	}
	if len(words) > 0 {
		t.insert(words, pseudonym)
		t.insert([]string{strings.Join(words, "")}, pseudonym)
	}
}

func (t *nameTree) insert(words []string, pseudonym string) {
	for _, word := range words {
		if t.next == nil {
			t.next = map[string]*nameTree{}
		}
		if t.next[word] == nil {
			t.next[word] = &nameTree{}
		}
		t = t.next[word]
	}
	if t.pseudonym == "" {
		t.pseudonym = pseudonym
	}
}

// find returns every name in text, those that overlap included.
func (t *nameTree) find(text string) []span {
	var found []span
	for first, firstEnd := nextWord(text, 0); first < firstEnd; first, firstEnd = nextWord(text, firstEnd) {
		node := t
		for start, end := first, firstEnd; start < end; start, end = nextWord(text, end) {
			if node = node.next[fold(text[start:end])]; node == nil {
				break
			}
			if node.pseudonym != "" {
				found = append(found, span{first, end, node.pseudonym})
			}
		}
	}
	return found
}

// unspaced are the scripts that put no space after a name. Each of their characters is a word.
var unspaced = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul,
	unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar,
}

// nextWord returns the first run of letters and digits at or after from. It is empty if there is none.
func nextWord(text string, from int) (start, end int) {
	start = -1
	complete := false
	for i, r := range text[from:] {
		inWord := unicode.IsLetter(r) || unicode.IsDigit(r)
		// The prolonged sound mark belongs to no one script.
		alone := r >= utf8.RuneSelf && (r == 'ー' || unicode.In(r, unspaced...))
		switch {
		case start < 0:
			if inWord {
				start, complete = from+i, alone
			}
		case r >= utf8.RuneSelf && unicode.IsMark(r):
		case complete || alone || !inWord:
			return start, from + i
		}
	}
	if start < 0 {
		return len(text), len(text)
	}
	return start, len(text)
}

// fold gives one spelling to words that differ in case or accents, since account names drop both.
func fold(word string) string {
	if !strings.ContainsFunc(word, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(word)
	}
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r == 'ı': // Its capital is I, which folds to i.
			return 'i'
		}
		return r
	}, cases.Fold().String(norm.NFKD.String(word)))
}
