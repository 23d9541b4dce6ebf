-- A campaign database of version 2. Every later rtlock has to open it whole.
PRAGMA application_id = 1920232555;
PRAGMA user_version = 2;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE study (name TEXT NOT NULL, seed INTEGER NOT NULL, identity TEXT NOT NULL, file TEXT NOT NULL);
INSERT INTO study VALUES('sample',3,replace('version: 2\nseed: 3\ntest: default\nresponses: default\nbudget: 30\nlongest_section: 1000\nperiods: 10ms 20ms\nprocessors: 2\nresources: 1\ntasks: 4\ngrid utilization: 0.7, 1.5\nprotocol fifo-spin: fifo-spin best, grouping default, overhead 0 ns, reads true\nmeasure: outcomes\n','\n',char(10)),replace('# Format version 2. Every later rtlock has to read this file as it stands.\nversion: 2\nname: sample\nseed: 3\nsets: 10\ngenerator: {processors: 2, tasks: 4, periods: 10ms 20ms, resources: 1, longest_section: 1ms}\ngrid: {utilization: [0.7, 1.5]}\nprotocols: [fifo-spin]\nmeasure: outcomes\nbudget: 30\n','\n',char(10)));
CREATE TABLE protocols (id INTEGER PRIMARY KEY, label TEXT NOT NULL UNIQUE, name TEXT NOT NULL, bound TEXT NOT NULL);
INSERT INTO protocols VALUES(1,'fifo-spin','fifo-spin','best');
CREATE TABLE runs (shard INTEGER, shards INTEGER, filter TEXT, sets INTEGER, program TEXT, finished INTEGER NOT NULL,
    PRIMARY KEY (shard, shards, filter, sets, program));
INSERT INTO runs VALUES(1,1,'',10,'0.1.0',1);
CREATE TABLE points (id INTEGER PRIMARY KEY, done INTEGER NOT NULL, skipped TEXT, "utilization" NUMERIC);
INSERT INTO points VALUES(1,10,NULL,0.69999999999999995559);
INSERT INTO points VALUES(2,10,NULL,1.5);
CREATE TABLE results (point INTEGER REFERENCES points, protocol INTEGER REFERENCES protocols,
    sets INTEGER NOT NULL, schedulable INTEGER NOT NULL, unschedulable INTEGER NOT NULL, PRIMARY KEY (point, protocol)) WITHOUT ROWID;
INSERT INTO results VALUES(1,1,10,9,0);
INSERT INTO results VALUES(2,1,10,0,2);
CREATE TABLE ratios (point INTEGER REFERENCES points, protocol INTEGER REFERENCES protocols, percent INTEGER,
    tasks INTEGER NOT NULL, PRIMARY KEY (point, protocol, percent)) WITHOUT ROWID;
CREATE TABLE blockings (point INTEGER REFERENCES points, protocol INTEGER REFERENCES protocols,
    oblivious_ns INTEGER NOT NULL, aware_ns INTEGER NOT NULL, PRIMARY KEY (point, protocol)) WITHOUT ROWID;
CREATE TABLE findings (point INTEGER REFERENCES points, protocol INTEGER REFERENCES protocols, task_set INTEGER,
    finding TEXT, witness TEXT NOT NULL, PRIMARY KEY (point, protocol, task_set, finding));
CREATE VIEW schedulability AS SELECT points."utilization" AS "utilization", label AS protocol, sets, schedulable, sets - schedulable - unschedulable AS undecided, unschedulable
    FROM results JOIN points ON points.id = point JOIN protocols ON protocols.id = results.protocol;
CREATE VIEW tightness AS SELECT points."utilization" AS "utilization", label AS protocol, percent, ratios.tasks AS count
    FROM ratios JOIN points ON points.id = point JOIN protocols ON protocols.id = ratios.protocol;
CREATE VIEW blocking AS SELECT points."utilization" AS "utilization", label AS protocol, oblivious_ns, aware_ns
    FROM blockings JOIN points ON points.id = point JOIN protocols ON protocols.id = blockings.protocol;
COMMIT;
