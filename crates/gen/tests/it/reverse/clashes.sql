-- Names that Rust, sea-orm, the framework or each other would not allow.

CREATE TABLE "Column" (id INTEGER PRIMARY KEY);
CREATE TABLE "conversation" (id INTEGER PRIMARY KEY);
CREATE TABLE "Entity" (id INTEGER PRIMARY KEY);
CREATE TABLE "errors" (id INTEGER PRIMARY KEY);
CREATE TABLE "foo" (id INTEGER PRIMARY KEY);
CREATE TABLE "FOOS" (id INTEGER PRIMARY KEY);
CREATE TABLE "foo_edit" (id INTEGER PRIMARY KEY);
CREATE TABLE "home" (id INTEGER PRIMARY KEY);
CREATE TABLE "login" (id INTEGER PRIMARY KEY);
CREATE TABLE "loop" (id INTEGER PRIMARY KEY);
CREATE TABLE "Model" (id INTEGER PRIMARY KEY);
CREATE TABLE "results" (id INTEGER PRIMARY KEY);
CREATE TABLE "2024 sales" (id INTEGER PRIMARY KEY);
CREATE TABLE "self" (id INTEGER PRIMARY KEY);
CREATE TABLE "String" (id INTEGER PRIMARY KEY);
CREATE TABLE "???" (id INTEGER PRIMARY KEY);
CREATE TABLE "товары" (id INTEGER PRIMARY KEY);
CREATE TABLE "type" (id INTEGER PRIMARY KEY);
CREATE VIEW foo_list AS SELECT id FROM foo;

CREATE TABLE things (
    id INTEGER PRIMARY KEY,
    fn TEXT, "and" TEXT, "loop" TEXT, "gen" TEXT, "table" TEXT, err TEXT, error TEXT, iterator TEXT, item TEXT, "column" TEXT,
    entity_name TEXT, value_type TEXT, model TEXT, "row" TEXT, db TEXT, "default" TEXT, serde TEXT, x_y_z TEXT, _id TEXT,
    Line1 TEXT, line_1 TEXT, "1" TEXT, "" TEXT, photo BLOB, photo_content TEXT,
    "x"")] fn evil() {} //
end" TEXT,
    clone_id INT REFERENCES foo,
    label_id INT REFERENCES foo,
    from_foo INT REFERENCES foo,
    "type" INT REFERENCES "type",
    "Entity" INT REFERENCES "Entity",
    "value" TEXT CHECK ("value" IN ('Error', 'Value', 'None', 'type', '€', '名', 'A+', 'A-', ' ', '0')),
    cased TEXT CHECK (cased IN ('a', 'A', '1+1')),
    stage TEXT CHECK (stage IN ('stage_one', 'stage_two', 'stage_three')),
    rate REAL DEFAULT 2.5,
    due DATETIME DEFAULT '2030-01-02 03:04:05'
);
