CREATE TABLE airport (code VARCHAR(20) NOT NULL PRIMARY KEY, name VARCHAR(40) NOT NULL UNIQUE);
CREATE TABLE pilot (
    id INTEGER PRIMARY KEY,
    name VARCHAR(40) NOT NULL,
    password VARCHAR(40),
    mentor_id INTEGER REFERENCES pilot
);
CREATE TABLE flight (
    id INTEGER PRIMARY KEY,
    title VARCHAR(20) NOT NULL,
    origin_code VARCHAR(20) NOT NULL REFERENCES airport,
    destination_code VARCHAR(20) REFERENCES airport,
    pilot_id INTEGER REFERENCES pilot,
    seats INTEGER NOT NULL,
    sort VARCHAR(10),
    "order" VARCHAR(10),
    cid VARCHAR(10),
    notes VARCHAR(500),
    chart BLOB
);
