package rest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

// validate checks well-formed JSON against a schema. Its complaints are built
// from pointers and reasons, and never quote a value that was sent.
func validate(schema *openapi3.Schema, data []byte) error {
	var body any
	dec := json.NewDecoder(bytes.NewReader(data))
	dec.UseNumber()
	if err := dec.Decode(&body); err != nil {
		return unreadable(err)
	}
	if err := schema.VisitJSON(body, openapi3.VisitAsRequest(), openapi3.MultiErrors()); err != nil {
		return invalidRequest(violations(err))
	}
	return nil
}

func violations(err error) (complaints []fault.Field) {
	if many, ok := err.(openapi3.MultiError); ok { //nolint:errorlint // As would stop at the first of them
		for _, one := range many {
			complaints = append(complaints, violations(one)...)
		}
		return complaints
	}
	violation, ok := errors.AsType[*openapi3.SchemaError](err)
	if !ok {
		return []fault.Field{{Detail: "does not fit the schema"}}
	}
	var pointer strings.Builder
	for _, name := range violation.JSONPointer() {
		pointer.WriteString("/" + pointerToken(name))
	}
	if name, unknown := unknownField(violation); unknown {
		return []fault.Field{{Pointer: pointer.String() + "/" + pointerToken(name), Detail: "is not a field of this request"}}
	}
	return []fault.Field{{Pointer: pointer.String(), Detail: violationReason(violation)}}
}

// unknownField reads the name from the reason, as the validator reports it nowhere else.
func unknownField(violation *openapi3.SchemaError) (string, bool) {
	var name string
	_, err := fmt.Sscanf(violation.Reason, "property %q is unsupported", &name)
	return name, err == nil
}

func violationReason(violation *openapi3.SchemaError) string {
	switch violation.SchemaField {
	case "required":
		return "is required"
	case "nullable":
		return "must not be null"
	case "pattern":
		return "must match " + violation.Schema.Pattern
	}
	return violation.Reason
}
