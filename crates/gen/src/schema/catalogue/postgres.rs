//! PostgreSQL's catalogue, from version 12.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::connection::{Connection, Row};
use super::{Backend, Column, ForeignKey, Initial, Table, sql};
use crate::cli;
use crate::error::{Error, Result};

/// Leaves out what extensions own, partitions, and the children that stood for partitions before there were any.
const TABLES: &str = "SELECT c.oid, n.nspname, c.relname, c.relkind IN ('v', 'm'), obj_description(c.oid, 'pg_class'),
        pg_table_is_visible(c.oid), n.nspname = ANY (current_schemas(false))
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition
        AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
        AND NOT EXISTS (SELECT FROM pg_depend d WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.deptype = 'e')
        AND (NOT EXISTS (SELECT FROM pg_inherits i WHERE i.inhrelid = c.oid)
            OR EXISTS (SELECT FROM pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0 AND a.attinhcount = 0))";

/// Follows each domain down to its base type.
const COLUMNS: &str = "WITH RECURSIVE typed (rel, num, typ, modifier, required, initial) AS (
        SELECT a.attrelid, a.attnum, a.atttypid, a.atttypmod, a.attnotnull, pg_get_expr(d.adbin, d.adrelid) COLLATE \"C\"
        FROM pg_attribute a LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
        WHERE a.attrelid IN (TABLES) AND a.attnum > 0 AND NOT a.attisdropped
      UNION ALL
        SELECT rel, num, t.typbasetype, t.typtypmod, required OR t.typnotnull, coalesce(initial, t.typdefault)
        FROM typed JOIN pg_type t ON t.oid = typ WHERE t.typtype = 'd')
    SELECT rel, a.attname, format_type(typ, modifier), format_type(typ, NULL), required, initial, a.attidentity,
        a.attgenerated, col_description(rel, num), has_column_privilege(rel, num, 'SELECT'),
        (SELECT json_agg(e.enumlabel ORDER BY e.enumsortorder) FROM pg_enum e WHERE e.enumtypid = typ)
    FROM typed JOIN pg_type t ON t.oid = typ JOIN pg_attribute a ON a.attrelid = rel AND a.attnum = num
    WHERE t.typtype <> 'd' ORDER BY rel, num";

const INDEXES: &str = "SELECT i.indrelid, i.indisprimary,
        (SELECT json_agg(a.attname ORDER BY k.place) FROM unnest(i.indkey) WITH ORDINALITY k (num, place)
         JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = k.num WHERE k.place <= i.indnkeyatts)
    FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid
    WHERE i.indrelid IN (TABLES) AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL
    ORDER BY c.relname";

/// A foreign key that only the partitions declare counts for their table.
const CONSTRAINTS: &str =
    "SELECT coalesce(pg_partition_root(k.conrelid)::oid, k.conrelid), k.contype, pg_get_constraintdef(k.oid),
        CASE WHEN NOT pg_table_is_visible(c.oid) THEN n.nspname END, c.relname,
        (SELECT json_agg(a.attname ORDER BY u.place) FROM unnest(k.conkey) WITH ORDINALITY u (num, place)
         JOIN pg_attribute a ON a.attrelid = k.conrelid AND a.attnum = u.num),
        (SELECT json_agg(a.attname ORDER BY u.place) FROM unnest(k.confkey) WITH ORDINALITY u (num, place)
         JOIN pg_attribute a ON a.attrelid = k.confrelid AND a.attnum = u.num)
    FROM pg_constraint k LEFT JOIN pg_class c ON c.oid = k.confrelid LEFT JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE k.contype = 'f' AND k.conparentid = 0 OR k.contype = 'c' AND k.convalidated AND k.conrelid IN (TABLES)
    ORDER BY k.conname";

pub async fn read(connection: &mut Connection, schemas: &[String]) -> Result<Vec<Table>> {
    let all = connection.rows(TABLES).await?;
    let mut tables = HashMap::new();
    for row in chosen(&all, schemas)? {
        let schema = (!row.flag(5)).then(|| row.text(1));
        let table = Table { schema, name: row.text(2), is_view: row.flag(3), comment: row.text(4), ..Table::default() };
        tables.insert(row.text(0), table);
    }
    let ids: Vec<_> = tables.keys().map(String::as_str).chain(["0"]).collect();
    let [columns, indexes, constraints] =
        [COLUMNS, INDEXES, CONSTRAINTS].map(|sql| sql.replace("TABLES", &ids.join(",")));
    for row in connection.rows(&columns).await? {
        tables.entry(row.text(0)).and_modify(|table| table.columns.push(column(&row)));
    }
    for row in connection.rows(&indexes).await? {
        tables.entry(row.text(0)).and_modify(|table| match row.flag(1) {
            true => table.key = list(&row, 2),
            false => table.uniques.push(list(&row, 2)),
        });
    }
    for row in connection.rows(&constraints).await? {
        let Some(table) = tables.get_mut(&row.text(0)) else { continue };
        if row.get(1) == Some("f") {
            let schema = row.get(3).map(str::to_owned);
            table.foreign_keys.push(ForeignKey {
                columns: list(&row, 5),
                schema,
                table: row.text(4),
                references: list(&row, 6),
            });
        } else {
            sql::checks(&sql::tokens(&row.text(2), Backend::Postgres))
                .into_iter()
                .for_each(|check| table.restrict(check));
        }
    }
    Ok(tables.into_values().collect())
}

/// The tables of the schemas asked for; else those on the search path; and if it has none, all.
fn chosen<'a>(all: &'a [Row], schemas: &[String]) -> Result<Vec<&'a Row>> {
    let own = || all.iter().filter(|row| !super::is_internal(&row.text(2)));
    let known: BTreeMap<_, _> = own().map(|row| (row.text(1), row.flag(6))).collect();
    let listed =
        |names: &mut dyn Iterator<Item = &String>| names.map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    if let Some(missing) = schemas.iter().find(|schema| !known.contains_key(*schema)) {
        let hint = format!("the schemas with tables are: {}", listed(&mut known.keys()));
        return Err(Error::new(format!("the database has no tables in a schema `{missing}`")).hint(hint));
    }
    let mut wanted: BTreeSet<_> = schemas.iter().collect();
    if wanted.is_empty() {
        let has_path = known.values().any(|is_on_path| *is_on_path);
        wanted.extend(known.iter().filter(|(_, is_on_path)| **is_on_path || !has_path).map(|(name, _)| name));
        if wanted.len() < known.len() {
            let others = listed(&mut known.keys().filter(|name| !wanted.contains(name)));
            cli::note(format!(
                "only the search path is read; `--schema` chooses among the other schemas too: {others}"
            ));
        }
    }
    Ok(own().filter(|row| wanted.contains(&row.text(1))).collect())
}

fn list(row: &Row, at: usize) -> Vec<String> {
    row.get(at).and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default()
}

fn column(row: &Row) -> Column {
    let mut column = Column {
        name: row.text(1),
        declared: row.text(2),
        comment: row.text(8),
        nullable: !row.flag(4),
        values: list(row, 10),
        fault: (!row.flag(9)).then(|| "this user may not read it".to_owned()),
        initial: match (row.get(5), row.get(6), row.get(7)) {
            (_, _, Some("s" | "v")) => Initial::Computed,
            (_, Some("a" | "d"), _) => Initial::Counter,
            (Some(default), ..) if default.starts_with("nextval(") => Initial::Counter,
            (default, ..) => sql::initial(default, Backend::Postgres),
        },
        ..Column::default()
    };
    column.is_always_counted = row.get(6) == Some("a");
    set_type(&mut column, &row.text(3));
    column
}

fn set_type(column: &mut Column, base: &str) {
    column.rust = match base {
        "smallint" => "i16",
        "integer" => "i32",
        "bigint" => "i64",
        "real" => "f32",
        "double precision" => "f64",
        "numeric" | "money" => "Decimal",
        "boolean" => "bool",
        "uuid" => "Uuid",
        "date" => "Date",
        "time without time zone" => "Time",
        "timestamp without time zone" => "DateTime",
        "timestamp with time zone" => "DateTimeUtc",
        "bytea" => "File",
        _ => "String",
    };
    let length = sql::sizes(&column.declared).0;
    match base {
        "numeric" => column.make_decimal(),
        "money" => (column.select_as, column.save_as) = (Some("numeric"), Some("money".into())),
        "text" => column.column_type = Some("Text".into()),
        "character varying" | "name" => column.length = length,
        "character" => {
            (column.length, column.save_as) = (length, Some("bpchar".into()));
            column.column_type = Some(format!("Char({length:?})"));
        }
        _ if column.rust == "String" => {
            column.select_as = Some("text");
            column.save_as = Some(unsized_type(base).into());
            column.column_type = column.values.is_empty().then(|| "Text".into());
            // Nobody types a search vector: a trigger keeps it.
            if base == "tsvector" && column.initial == Initial::None {
                column.initial = Initial::Expression;
            }
        }
        _ => {}
    }
}

/// A cast to `bit` or `character` would keep only the first of them.
fn unsized_type(base: &str) -> &str {
    match base {
        "bit" => "varbit",
        "bit[]" => "varbit[]",
        "character[]" => "bpchar[]",
        _ => base,
    }
}
