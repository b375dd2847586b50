-- A schema with everything that makes reverse engineering hard. sqlite.sql and mariadb.sql have the same tables.

CREATE TYPE "Order Status" AS ENUM ('new', 'in progress', 'it''s done', '');
CREATE DOMAIN short_name AS varchar(30) NOT NULL;
CREATE SEQUENCE shipment_numbers START 100;

-- A text key, and a cycle with `employees`.
CREATE TABLE "Departments" (
    dept_no char(4) PRIMARY KEY,
    dept_name varchar(40) NOT NULL UNIQUE,
    manager_id integer
);

CREATE TABLE employees (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    first_name short_name,
    last_name short_name,
    full_name text GENERATED ALWAYS AS (first_name || ' ' || last_name) STORED,
    password_hash varchar(100),
    dept_no char(4) NOT NULL REFERENCES "Departments",
    reports_to integer REFERENCES employees,
    hired date NOT NULL DEFAULT '2020-01-01',
    starts_at time,
    active boolean NOT NULL DEFAULT true,
    photo bytea,
    notes text,
    version integer NOT NULL DEFAULT 0
);
ALTER TABLE "Departments" ADD FOREIGN KEY (manager_id) REFERENCES employees;
COMMENT ON TABLE employees IS E'Everyone on the payroll.\n```\npanic!() */ <b> [x]';
COMMENT ON COLUMN employees.hired IS 'The first day at work.';

-- A built-in's name, and a key that is a foreign key.
CREATE TABLE identity (
    employee_id integer PRIMARY KEY REFERENCES employees,
    passport varchar(20) NOT NULL UNIQUE,
    expires date
);

CREATE TABLE "Catégories" (
    "N°" smallserial PRIMARY KEY,
    "Libellé" varchar(40) NOT NULL,
    "type" varchar(10) NOT NULL DEFAULT 'it''s',
    "self" smallint REFERENCES "Catégories",
    "crate" text,
    "label" text,
    "名前" varchar(20),
    "empty" boolean
);

CREATE TABLE "PRODUCTS" (
    "PRODUCT_ID" integer PRIMARY KEY,
    "NAME" varchar(60) NOT NULL,
    "CATEGORY" smallint REFERENCES "Catégories",
    "PRICE" numeric(10, 2) NOT NULL DEFAULT 9.99,
    "WEIGHT" real,
    "STOCK" integer NOT NULL DEFAULT -1,
    "SIZE" varchar(5) CHECK ("SIZE" IN ('S', 'M', 'X-L', '2XL')),
    "EXTRA" jsonb,
    "unit price" numeric,
    "UnitPrice" bigint,
    "TAGS" text[],
    "KEEPS" interval
);

CREATE TABLE "option" (
    code varchar(20) PRIMARY KEY,
    description varchar(200) NOT NULL DEFAULT ''
);

CREATE TABLE product_options (
    product_id integer REFERENCES "PRODUCTS",
    option_code varchar(20) REFERENCES "option",
    PRIMARY KEY (product_id, option_code)
);

CREATE TABLE "order" (
    id bigserial PRIMARY KEY,
    taken_by integer NOT NULL REFERENCES employees,
    -- Its type is not that of its target.
    approved_by smallint REFERENCES employees,
    status "Order Status" NOT NULL DEFAULT 'new',
    placed_at timestamptz NOT NULL DEFAULT now(),
    shipped timestamp,
    "from" varchar(30)
);

CREATE TABLE "Order Details" (
    "Order ID" bigint REFERENCES "order",
    "Line" integer,
    "ProductID" integer NOT NULL REFERENCES "PRODUCTS",
    "Quantity" smallint NOT NULL DEFAULT 1,
    "Price" numeric(10, 2) NOT NULL,
    "Total" numeric(12, 2) GENERATED ALWAYS AS ("Quantity" * "Price") STORED,
    PRIMARY KEY ("Order ID", "Line")
);

-- Two foreign keys that share a column.
CREATE TABLE shipments (
    id integer PRIMARY KEY DEFAULT nextval('shipment_numbers'),
    order_id bigint NOT NULL REFERENCES "order",
    line integer,
    carrier varchar(30) NOT NULL,
    FOREIGN KEY (order_id, line) REFERENCES "Order Details"
);

CREATE TABLE "2fa devices" (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    employee_id integer NOT NULL REFERENCES employees ON DELETE CASCADE,
    "1st use" date,
    secret varchar(64) NOT NULL
);

CREATE TABLE exchange_rates (
    day date,
    currency char(3),
    rate numeric(12, 6) NOT NULL,
    PRIMARY KEY (currency, day)
) PARTITION BY RANGE (day);

-- No primary key, but a unique index that can stand for one.
CREATE TABLE messages (
    code varchar(20) NOT NULL,
    "a ""b"" {{ c }} #{d} <i> */ \" varchar(50)
);
CREATE UNIQUE INDEX messages_code ON messages (code);

CREATE TABLE "log ""{{ 1 }}"" #{2} <b>" (
    at timestamp,
    what text
);

-- Its name is that of the list page of `order`.
CREATE VIEW order_list AS
SELECT o.id, e.last_name, (SELECT count(*) FROM "Order Details" d WHERE d."Order ID" = o.id) AS line_count
FROM "order" o JOIN employees e ON e.id = o.taken_by;

-- None of these becomes an entity.
CREATE MATERIALIZED VIEW broken AS SELECT 1 AS id WITH NO DATA;
CREATE TABLE exchange_rates_2024 PARTITION OF exchange_rates FOR VALUES FROM ('2024-01-01') TO ('2025-01-01');
CREATE TABLE exchange_rates_rest PARTITION OF exchange_rates DEFAULT;
CREATE TABLE seam_notes (id integer PRIMARY KEY);

INSERT INTO "Departments" VALUES ('d001', 'Sales', NULL), ('d/2?', 'R&D <lab>', NULL), ('d003', 'Empty', NULL);
INSERT INTO employees (first_name, last_name, password_hash, dept_no, reports_to, hired, starts_at, active, photo, notes) VALUES
    ('Ada', 'Quill', 'hash-of-ada', 'd001', NULL, '2019-03-04', '08:30:00', true, '\x89504e4700ff', E'Two\nlines'),
    ('Émile', 'O''Hara', NULL, 'd/2?', 1, '2021-11-30', '09:15:00.5', false, NULL, ''),
    ('Noor', 'Vance', NULL, 'd001', 1, '2022-06-01', NULL, true, NULL, NULL);
UPDATE "Departments" SET manager_id = 1 WHERE dept_no = 'd001';
INSERT INTO identity VALUES (1, 'P-100', '2031-05-06');
INSERT INTO "Catégories" VALUES
    (DEFAULT, 'Thé', 'drink', NULL, 'wood', 'Tea', '茶', false),
    (DEFAULT, 'Thé vert', 'drink', 1, NULL, NULL, NULL, NULL);
INSERT INTO "PRODUCTS" VALUES
    (10, 'Sencha', 2, 12, 0.1, 5, 'S', '{"origin": "Uji"}', 3, 1, '{green,"loose leaf"}', '1 year'),
    (20, '100% _Assam_', 1, 7.5, 2, 0, '2XL', '42', 3.250, 9007199254740993, '{}', NULL),
    (30, ' Pot ', NULL, 30.99, NULL, -1, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO "option" VALUES ('gift wrap', 'Paper and ribbon'), ('a/b&c=d', '');
INSERT INTO product_options VALUES (10, 'gift wrap'), (10, 'a/b&c=d'), (20, 'gift wrap');
INSERT INTO "order" VALUES
    (DEFAULT, 1, 2, 'in progress', '2024-02-29 13:45:10.123456+02', '2024-03-01 08:00:00.25', 'web'),
    (DEFAULT, 2, NULL, '', '2024-03-02 09:00:00Z', '2024-03-05', NULL),
    (DEFAULT, 2, 1, 'it''s done', '2024-03-03 10:30Z', NULL, 'shop');
INSERT INTO "Order Details" VALUES (1, 1, 10, 2, 12), (1, 2, 20, 1, 7.5), (2, 1, 10, 3, 11.99);
INSERT INTO shipments VALUES (1, 1, 2, 'Barge'), (2, 2, NULL, 'Bicycle');
INSERT INTO "2fa devices" VALUES ('6f1c2a9e-3b7d-4c58-9a10-5e2f8d4b7c61', 1, '2024-01-15', 'seed-of-ada');
INSERT INTO exchange_rates VALUES ('2024-01-01', 'EUR', 1.104512), ('2024-01-02', 'EUR', 1);
INSERT INTO messages VALUES ('hello', '{{ 7 * 7 }} #{7 * 7} <script>'), ('bye', NULL);
INSERT INTO "log ""{{ 1 }}"" #{2} <b>" VALUES ('2024-01-01', 'twice'), ('2024-01-01', 'twice'), (NULL, 'undated');
