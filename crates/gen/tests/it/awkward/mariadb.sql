-- A schema with everything that makes reverse engineering hard. sqlite.sql and postgres.sql have the same tables.

-- A text key, and a cycle with `employees`.
CREATE TABLE Departments (
    dept_no CHAR(4) PRIMARY KEY,
    dept_name VARCHAR(40) NOT NULL UNIQUE,
    manager_id INT UNSIGNED
);

CREATE TABLE employees (
    id INT UNSIGNED AUTO_INCREMENT PRIMARY KEY,
    first_name VARCHAR(30) NOT NULL,
    last_name VARCHAR(30) NOT NULL,
    full_name VARCHAR(61) AS (concat(first_name, ' ', last_name)) VIRTUAL,
    password_hash VARCHAR(100) COLLATE utf8mb4_bin,
    dept_no CHAR(4) NOT NULL,
    reports_to INT UNSIGNED,
    hired DATE NOT NULL DEFAULT '2020-01-01' COMMENT 'The first day at work.',
    starts_at TIME,
    active BOOLEAN NOT NULL DEFAULT TRUE,
    photo BLOB,
    notes TEXT,
    version INT NOT NULL DEFAULT 0,
    FOREIGN KEY (dept_no) REFERENCES Departments (dept_no),
    FOREIGN KEY (reports_to) REFERENCES employees (id)
) COMMENT 'Everyone on the payroll.\n```\npanic!() */ <b> [x]';
ALTER TABLE Departments ADD FOREIGN KEY (manager_id) REFERENCES employees (id);

-- A built-in's name, and a key that is a foreign key.
CREATE TABLE identity (
    employee_id INT UNSIGNED PRIMARY KEY,
    passport VARCHAR(20) COLLATE utf8mb4_bin NOT NULL UNIQUE,
    expires DATE,
    FOREIGN KEY (employee_id) REFERENCES employees (id)
);

CREATE TABLE `Catégories` (
    `N°` TINYINT UNSIGNED AUTO_INCREMENT PRIMARY KEY,
    `Libellé` VARCHAR(40) NOT NULL,
    `type` VARCHAR(10) NOT NULL DEFAULT 'it''s',
    `self` TINYINT UNSIGNED,
    `crate` TEXT,
    `label` TEXT,
    `名前` VARCHAR(20),
    `empty` BIT(1),
    FOREIGN KEY (`self`) REFERENCES `Catégories` (`N°`)
);

CREATE TABLE PRODUCTS (
    PRODUCT_ID MEDIUMINT PRIMARY KEY,
    NAME VARCHAR(60) NOT NULL,
    CATEGORY TINYINT UNSIGNED,
    PRICE DECIMAL(10, 2) NOT NULL DEFAULT 9.99,
    WEIGHT FLOAT,
    STOCK INT NOT NULL DEFAULT -1,
    SIZE VARCHAR(5) CHECK (SIZE IN ('S', 'M', 'X-L', '2XL')),
    EXTRA JSON,
    `unit price` DECIMAL(8, 3),
    UnitPrice BIGINT,
    TAGS SET('green', 'loose leaf'),
    HARVEST YEAR,
    FARM POINT,
    FOREIGN KEY (CATEGORY) REFERENCES `Catégories` (`N°`)
);

CREATE TABLE `option` (
    code VARCHAR(20) PRIMARY KEY,
    description VARCHAR(200) NOT NULL DEFAULT ''
);

CREATE TABLE product_options (
    product_id MEDIUMINT,
    option_code VARCHAR(20),
    PRIMARY KEY (product_id, option_code),
    FOREIGN KEY (product_id) REFERENCES PRODUCTS (PRODUCT_ID),
    FOREIGN KEY (option_code) REFERENCES `option` (code)
);

CREATE TABLE `order` (
    id BIGINT UNSIGNED AUTO_INCREMENT PRIMARY KEY,
    taken_by INT UNSIGNED NOT NULL,
    approved_by INT UNSIGNED,
    status ENUM('new', 'in progress', 'it''s done', '') NOT NULL DEFAULT 'new',
    placed_at TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP,
    shipped DATETIME(3),
    `from` VARCHAR(30),
    FOREIGN KEY (taken_by) REFERENCES employees (id),
    FOREIGN KEY (approved_by) REFERENCES employees (id)
);

CREATE TABLE `Order Details` (
    `Order ID` BIGINT UNSIGNED,
    Line INT,
    ProductID MEDIUMINT NOT NULL,
    Quantity SMALLINT NOT NULL DEFAULT 1,
    Price DECIMAL(10, 2) NOT NULL,
    Total DECIMAL(12, 2) AS (Quantity * Price) STORED,
    PRIMARY KEY (`Order ID`, Line),
    FOREIGN KEY (`Order ID`) REFERENCES `order` (id),
    FOREIGN KEY (ProductID) REFERENCES PRODUCTS (PRODUCT_ID)
);

-- Two foreign keys that share a column.
CREATE TABLE shipments (
    id INT AUTO_INCREMENT PRIMARY KEY,
    order_id BIGINT UNSIGNED NOT NULL,
    line INT,
    carrier VARCHAR(30) NOT NULL,
    FOREIGN KEY (order_id) REFERENCES `order` (id),
    FOREIGN KEY (order_id, line) REFERENCES `Order Details` (`Order ID`, Line)
);

CREATE TABLE `2fa devices` (
    id UUID PRIMARY KEY DEFAULT uuid(),
    employee_id INT UNSIGNED NOT NULL,
    `1st use` DATE,
    secret VARCHAR(64) NOT NULL,
    FOREIGN KEY (employee_id) REFERENCES employees (id) ON DELETE CASCADE
);

CREATE TABLE exchange_rates (
    day DATE,
    currency CHAR(3),
    rate DECIMAL(12, 6) NOT NULL,
    PRIMARY KEY (currency, day)
);

-- No primary key, but a unique index that can stand for one.
CREATE TABLE messages (
    code VARCHAR(20) NOT NULL,
    `a "b" {{ c }} #{d} <i> */ \` VARCHAR(50)
);
CREATE UNIQUE INDEX messages_code ON messages (code);

CREATE TABLE `log "{{ 1 }}" #{2} <b>` (
    at DATETIME,
    what TEXT
);

-- Its name is that of the list page of `order`.
CREATE VIEW order_list AS
SELECT o.id, e.last_name, (SELECT count(*) FROM `Order Details` d WHERE d.`Order ID` = o.id) AS line_count
FROM `order` o JOIN employees e ON e.id = o.taken_by;

-- None of these becomes an entity.
CREATE TABLE gone (id INT);
CREATE VIEW broken AS SELECT id FROM gone;
DROP TABLE gone;
CREATE TABLE seam_notes (id INT PRIMARY KEY);

INSERT INTO Departments VALUES ('d001', 'Sales', NULL), ('d/2?', 'R&D <lab>', NULL), ('d003', 'Empty', NULL);
INSERT INTO employees (first_name, last_name, password_hash, dept_no, reports_to, hired, starts_at, active, photo, notes) VALUES
    ('Ada', 'Quill', 'hash-of-ada', 'd001', NULL, '2019-03-04', '08:30:00', TRUE, x'89504e4700ff', 'Two\nlines'),
    ('Émile', 'O''Hara', NULL, 'd/2?', 1, '2021-11-30', '09:15:00', FALSE, NULL, ''),
    ('Noor', 'Vance', NULL, 'd001', 1, '2022-06-01', NULL, TRUE, NULL, NULL);
UPDATE Departments SET manager_id = 1 WHERE dept_no = 'd001';
INSERT INTO identity VALUES (1, 'P-100', '2031-05-06');
INSERT INTO `Catégories` VALUES (1, 'Thé', 'drink', NULL, 'wood', 'Tea', '茶', 0), (2, 'Thé vert', 'drink', 1, NULL, NULL, NULL, NULL);
INSERT INTO PRODUCTS VALUES
    (10, 'Sencha', 2, 12, 0.1, 5, 'S', '{"origin": "Uji"}', 3, 1, 'green,loose leaf', 2023, point(1, 2)),
    (20, '100% _Assam_', 1, 7.5, 2, 0, '2XL', '42', 3.25, 9007199254740993, '', NULL, NULL),
    (30, ' Pot ', NULL, 30.99, NULL, -1, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO `option` VALUES ('gift wrap', 'Paper and ribbon'), ('a/b&c=d', '');
INSERT INTO product_options VALUES (10, 'gift wrap'), (10, 'a/b&c=d'), (20, 'gift wrap');
INSERT INTO `order` VALUES
    (1, 1, 2, 'in progress', '2024-02-29 13:45:10', '2024-03-01 08:00:00.250', 'web'),
    (2, 2, NULL, '', '2024-03-02 09:00:00', '2024-03-05', NULL),
    (3, 2, 1, 'it''s done', '2024-03-03 10:30:00', NULL, 'shop');
INSERT INTO `Order Details` (`Order ID`, Line, ProductID, Quantity, Price) VALUES (1, 1, 10, 2, 12), (1, 2, 20, 1, 7.5), (2, 1, 10, 3, 11.99);
INSERT INTO shipments VALUES (1, 1, 2, 'Barge'), (2, 2, NULL, 'Bicycle');
INSERT INTO `2fa devices` VALUES ('6f1c2a9e-3b7d-4c58-9a10-5e2f8d4b7c61', 1, '2024-01-15', 'seed-of-ada');
INSERT INTO exchange_rates VALUES ('2024-01-01', 'EUR', 1.104512), ('2024-01-02', 'EUR', 1);
INSERT INTO messages VALUES ('hello', '{{ 7 * 7 }} #{7 * 7} <script>'), ('bye', NULL);
INSERT INTO `log "{{ 1 }}" #{2} <b>` VALUES ('2024-01-01', 'twice'), ('2024-01-01', 'twice'), (NULL, 'undated');
