package config

import (
	"fmt"
	"strconv"
	"strings"
)

// bounded is a whole number within a range, as a pflag.Value.
type bounded[N ~int] struct {
	value       *N
	least, most N
}

func between[N ~int](value *N, least, most N) bounded[N] { return bounded[N]{value, least, most} }

func (b bounded[N]) Type() string   { return "int" }
func (b bounded[N]) String() string { return strconv.Itoa(int(*b.value)) }

func (b bounded[N]) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || N(n) < b.least || N(n) > b.most {
		return fmt.Errorf("must be a whole number from %d to %d", b.least, b.most)
	}
	*b.value = N(n)
	return nil
}

// checked is text that must pass a check, as a pflag.Value.
type checked struct {
	value *string
	kind  string
	check func(string) error
}

func (c checked) Type() string   { return c.kind }
func (c checked) String() string { return *c.value }

func (c checked) Set(text string) error {
	if err := c.check(text); err != nil {
		return err
	}
	*c.value = text
	return nil
}

// list is values separated by commas, as a pflag.Value.
type list[T any] struct {
	values *[]T
	kind   string
	parse  func(string) (T, error)
}

func (l list[T]) Type() string   { return l.kind }
func (l list[T]) String() string { return strings.Trim(fmt.Sprint(*l.values), "[]") }

func (l list[T]) Set(text string) error {
	for item := range strings.SplitSeq(text, ",") {
		value, err := l.parse(strings.TrimSpace(item))
		if err != nil {
			return err
		}
		*l.values = append(*l.values, value)
	}
	return nil
}
