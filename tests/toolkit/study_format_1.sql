CREATE TABLE instances (fingerprint TEXT PRIMARY KEY, instance TEXT NOT NULL);
CREATE TABLE runs (
    key TEXT PRIMARY KEY,
    fingerprint TEXT NOT NULL REFERENCES instances,
    method TEXT NOT NULL,
    code TEXT NOT NULL,
    time_limit REAL,
    result TEXT NOT NULL
);
INSERT INTO instances VALUES ('print', '{"problem": "gos", "format": 1, "machines": [{"name": "m", "grade": 1}], "jobs": [{"name": "j", "size": 5, "grade": 1}]}');
INSERT INTO runs VALUES ('key', 'print', 'exact', 'code', 60, '{"problem": "gos", "method": "exact", "status": "optimal", "objective": 5, "bound": 5, "gap": 0.0, "guarantee": null, "guarantee_kind": null, "seconds": 0.001, "params": {}, "seed": 0, "message": null, "violations": [], "interrupted": false, "solution": {"machine_of": {"j": "m"}}}');
PRAGMA user_version = 1;
