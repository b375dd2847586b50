-- A schema with everything that makes reverse engineering hard. postgres.sql and mariadb.sql have the same tables.

-- A text key, and a cycle with `employees`.
CREATE TABLE Departments (
    dept_no CHAR(4) PRIMARY KEY,
    dept_name VARCHAR(40) NOT NULL UNIQUE,
    manager_id INTEGER REFERENCES EMPLOYEES
);

CREATE TABLE employees (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    first_name VARCHAR(30) NOT NULL,
    last_name VARCHAR(30) NOT NULL,
    full_name TEXT GENERATED ALWAYS AS (first_name || ' ' || last_name) VIRTUAL,
    password_hash VARCHAR(100),
    dept_no CHAR(4) NOT NULL REFERENCES departments (DEPT_NO),
    reports_to INT REFERENCES employees (id),
    hired DATE NOT NULL DEFAULT '2020-01-01',
    starts_at TIME,
    active BOOLEAN NOT NULL DEFAULT 1,
    photo BLOB,
    notes BLOB SUB_TYPE TEXT,
    version INTEGER NOT NULL DEFAULT 0
);

-- A built-in's name, and a key that is a foreign key.
CREATE TABLE identity (
    employee_id INTEGER PRIMARY KEY REFERENCES employees,
    passport VARCHAR(20) NOT NULL UNIQUE,
    expires DATE
);

CREATE TABLE "Catégories" (
    "N°" INTEGER PRIMARY KEY,
    "Libellé" VARCHAR(40) NOT NULL,
    "type" VARCHAR(10) NOT NULL DEFAULT 'it''s',
    "self" INTEGER REFERENCES "Catégories",
    "crate" TEXT,
    "label" TEXT,
    "名前" VARCHAR(20),
    "empty" BOOLEAN
);

-- `INT PRIMARY KEY` is not generated.
CREATE TABLE PRODUCTS (
    PRODUCT_ID INT PRIMARY KEY,
    NAME VARCHAR(60) NOT NULL,
    CATEGORY INTEGER REFERENCES "Catégories" ("N°"),
    PRICE NUMERIC(10, 2) NOT NULL DEFAULT 9.99,
    WEIGHT REAL,
    STOCK INTEGER NOT NULL DEFAULT (-1),
    SIZE VARCHAR(5) CHECK (SIZE IN ('S', 'M', 'X-L', '2XL')),
    EXTRA,
    "unit price" NUMERIC,
    UnitPrice INTEGER
);

CREATE TABLE "option" (
    code VARCHAR(20) NOT NULL PRIMARY KEY,
    description VARCHAR(200) NOT NULL DEFAULT ''
) WITHOUT ROWID;

CREATE TABLE product_options (
    product_id INTEGER NOT NULL REFERENCES products,
    option_code VARCHAR(20) NOT NULL REFERENCES "option",
    PRIMARY KEY (product_id, option_code)
);

CREATE TABLE "order" (
    id INTEGER PRIMARY KEY,
    taken_by INTEGER NOT NULL REFERENCES employees (id),
    -- Its type is not that of its target.
    approved_by NUMERIC REFERENCES employees (id),
    status TEXT NOT NULL DEFAULT 'new' CHECK (status IN ('new', 'in progress', 'it''s done', '')),
    placed_at DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
    shipped DATETIME,
    "from" VARCHAR(30)
);

CREATE TABLE "Order Details" (
    "Order ID" INTEGER NOT NULL REFERENCES "order" (id),
    "Line" INTEGER NOT NULL,
    "ProductID" INTEGER NOT NULL REFERENCES PRODUCTS (PRODUCT_ID),
    "Quantity" SMALLINT NOT NULL DEFAULT 1,
    "Price" DECIMAL(10, 2) NOT NULL,
    "Total" DECIMAL(12, 2) GENERATED ALWAYS AS ("Quantity" * "Price") STORED,
    PRIMARY KEY ("Order ID", "Line")
);

-- Two foreign keys that share a column.
CREATE TABLE shipments (
    id INTEGER PRIMARY KEY,
    order_id INTEGER NOT NULL REFERENCES "order",
    line INTEGER,
    carrier VARCHAR(30) NOT NULL,
    FOREIGN KEY (order_id, line) REFERENCES "Order Details"
);

CREATE TABLE "2fa devices" (
    id UUID NOT NULL PRIMARY KEY,
    employee_id INTEGER NOT NULL REFERENCES employees ON DELETE CASCADE,
    "1st use" DATE,
    secret VARCHAR(64) NOT NULL
);

CREATE TABLE exchange_rates (
    day DATE NOT NULL,
    currency CHAR(3) NOT NULL,
    rate DECIMAL(12, 6) NOT NULL,
    PRIMARY KEY (currency, day)
);

-- No primary key, but a unique index that can stand for one.
CREATE TABLE messages (
    code VARCHAR(20) NOT NULL,
    "a ""b"" {{ c }} #{d} <i> */ \" VARCHAR(50)
);
CREATE UNIQUE INDEX messages_code ON messages (code);

CREATE TABLE "log ""{{ 1 }}"" #{2} <b>" (
    at DATETIME,
    what TEXT
);

-- Its name is that of the list page of `order`.
CREATE VIEW order_list AS
SELECT o.id, e.last_name, (SELECT count(*) FROM "Order Details" d WHERE d."Order ID" = o.id) AS line_count
FROM "order" o JOIN employees e ON e.id = o.taken_by;

-- None of these becomes an entity.
CREATE TABLE gone (id INTEGER);
CREATE VIEW broken AS SELECT id FROM gone;
DROP TABLE gone;
CREATE VIRTUAL TABLE search USING fts5 (body);
CREATE TABLE seam_notes (id INTEGER PRIMARY KEY);

INSERT INTO Departments VALUES ('d001', 'Sales', NULL), ('d/2?', 'R&D <lab>', NULL), ('d003', 'Empty', NULL);
INSERT INTO employees (first_name, last_name, password_hash, dept_no, reports_to, hired, starts_at, active, photo, notes) VALUES
    ('Ada', 'Quill', 'hash-of-ada', 'd001', NULL, '2019-03-04', '08:30:00', 1, x'89504e4700ff', 'Two' || char(10) || 'lines'),
    ('Émile', 'O''Hara', NULL, 'd/2?', 1, '2021-11-30 00:00:00', '09:15', 0, NULL, ''),
    ('Noor', 'Vance', NULL, 'd001', 1, '2022-06-01', NULL, 1, NULL, NULL);
UPDATE Departments SET manager_id = 1 WHERE dept_no = 'd001';
INSERT INTO identity VALUES (1, 'P-100', '2031-05-06');
INSERT INTO "Catégories" VALUES (1, 'Thé', 'drink', NULL, 'wood', 'Tea', '茶', 0), (2, 'Thé vert', 'drink', 1, NULL, NULL, NULL, NULL);
INSERT INTO PRODUCTS VALUES
    (10, 'Sencha', 2, 12, 0.1, 5, 'S', 'text', 3, 1),
    (20, '100% _Assam_', 1, 7.5, 2, 0, '2XL', 42, 3.25, 'n/a'),
    (30, ' Pot ', NULL, 30.99, NULL, -1, NULL, NULL, NULL, NULL);
INSERT INTO "option" VALUES ('gift wrap', 'Paper and ribbon'), ('a/b&c=d', '');
INSERT INTO product_options VALUES (10, 'gift wrap'), (10, 'a/b&c=d'), (20, 'gift wrap');
INSERT INTO "order" VALUES
    (1, 1, 2, 'in progress', '2024-02-29 13:45:10', '2024-03-01T08:00:00.250', 'web'),
    (2, 2, NULL, '', '2024-03-02T09:00:00Z', '2024-03-05', NULL),
    (3, 2, 1, 'it''s done', '2024-03-03 10:30', NULL, 'shop');
INSERT INTO "Order Details" VALUES (1, 1, 10, 2, 12), (1, 2, 20, 1, 7.5), (2, 1, 10, 3, 11.99);
INSERT INTO shipments VALUES (1, 1, 2, 'Barge'), (2, 2, NULL, 'Bicycle');
INSERT INTO "2fa devices" VALUES ('6f1c2a9e-3b7d-4c58-9a10-5e2f8d4b7c61', 1, '2024-01-15', 'seed-of-ada');
INSERT INTO exchange_rates VALUES ('2024-01-01', 'EUR', 1.104512), ('2024-01-02', 'EUR', 1);
INSERT INTO messages VALUES ('hello', '{{ 7 * 7 }} #{7 * 7} <script>'), ('bye', NULL);
INSERT INTO "log ""{{ 1 }}"" #{2} <b>" VALUES ('2024-01-01 00:00:00', 'twice'), ('2024-01-01 00:00:00', 'twice'), (NULL, 'undated');
