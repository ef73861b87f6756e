package rules

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"

	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"
	"cel.dev/cel-go/interpreter"
)

// Actor is what rules see of the caller.
type Actor struct{ Subject, Role, Kind string }

// Facts are the variables of one evaluation.
type Facts struct {
	input, from, to, actor any
	// size is in bytes. No text, list or map among the facts is longer.
	size int
}

// NewFacts reads input, which is a JSON object.
func NewFacts(input json.RawMessage, from, to string, actor Actor) (*Facts, error) {
	var object map[string]any
	dec := json.NewDecoder(bytes.NewReader(input))
	dec.UseNumber()
	if err := dec.Decode(&object); err != nil {
		return nil, fmt.Errorf("read the input of an evaluation: %w", err)
	}
	return &Facts{
		input: withExactNumbers(object), from: types.String(from), to: types.String(to),
		actor: map[string]string{"subject": actor.Subject, "role": actor.Role, "kind": actor.Kind},
		size:  len(input) + len(from) + len(to) + len(actor.Subject) + len(actor.Role) + len(actor.Kind),
	}, nil
}

// withExactNumbers makes each number with no point or exponent an integer where one can hold it, so that it is not rounded.
func withExactNumbers(value any) any {
	switch v := value.(type) {
	case map[string]any:
		for name, member := range v {
			v[name] = withExactNumbers(member)
		}
	case []any:
		for i, item := range v {
			v[i] = withExactNumbers(item)
		}
	case json.Number:
		return number(string(v))
	}
	return value
}

func number(text string) ref.Val {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return types.Int(n)
	}
	if n, err := strconv.ParseUint(text, 10, 64); err == nil {
		return types.Uint(n)
	}
	n, _ := strconv.ParseFloat(text, 64) // out of range, it is an infinity of the right sign
	return types.Double(n)
}

// ResolveName implements interpreter.Activation.
func (f *Facts) ResolveName(name string) (any, bool) {
	switch name {
	case "input":
		return f.input, true
	case "from":
		return f.from, true
	case "to":
		return f.to, true
	case "actor":
		return f.actor, true
	}
	return nil, false
}

// Parent implements interpreter.Activation.
func (*Facts) Parent() interpreter.Activation { return nil }
