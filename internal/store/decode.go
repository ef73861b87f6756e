package store

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/lib/pq"
	"gorm.io/gorm/schema"
)

// decode turns rows into models. A NULL leaves its field zero, and a column with no field is passed over.
func decode[T any](model *schema.Schema, rows pgx.Rows, visit func(*T) bool) error {
	if !rows.Next() {
		return rows.Err()
	}
	l := layoutOf(model, rows)
	for more := true; more; more = rows.Next() {
		row := new(T)
		if err := l.fill(reflect.ValueOf(row).Elem(), rows); err != nil {
			return err
		}
		if !visit(row) {
			break
		}
	}
	return rows.Err()
}

// layout says how the columns of a result go into the fields of a model. It holds no values.
type layout struct {
	model   *schema.Schema
	columns []pgconn.FieldDescription
	fields  []*schema.Field
	// plans has each column's from its first value on. They belong to one connection.
	plans []pgtype.ScanPlan
}

// layoutOf returns the layout of rows. Working one out takes longer than decoding a row, so each connection keeps
// its last for each model, and uses it again for a result with exactly the same columns.
func layoutOf(model *schema.Schema, rows pgx.Rows) *layout {
	kept, columns := rows.Conn().PgConn().CustomData(), rows.FieldDescriptions()
	if l, found := kept[model.Name].(*layout); found && l.model == model && slices.Equal(l.columns, columns) {
		return l
	}
	l := &layout{
		model: model, columns: slices.Clone(columns), plans: make([]pgtype.ScanPlan, len(columns)),
		fields: columnOf(columns, func(column pgconn.FieldDescription) *schema.Field { return model.FieldsByDBName[column.Name] }),
	}
	kept[model.Name] = l
	return l
}

// fill decodes the current row into a model.
func (l *layout) fill(row reflect.Value, rows pgx.Rows) error {
	for i, raw := range rows.RawValues() {
		if raw == nil || l.fields[i] == nil {
			continue
		}
		column, target := &l.columns[i], targetOf(row.FieldByIndex(l.fields[i].StructField.Index))
		if l.plans[i] == nil {
			l.plans[i] = rows.Conn().TypeMap().PlanScan(column.DataTypeOID, column.Format, target)
		}
		if err := l.plans[i].Scan(raw, target); err != nil {
			return fmt.Errorf("decode %s.%s: %w", l.model.Table, column.Name, err)
		}
	}
	return nil
}

// targetOf points to a field as a type that pgx decodes directly.
func targetOf(field reflect.Value) any {
	switch target := field.Addr().Interface().(type) {
	case *pq.StringArray:
		return (*[]string)(target)
	case *pq.Int64Array:
		return (*[]int64)(target)
	default:
		return target
	}
}
