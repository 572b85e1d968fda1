#include "scenarios.h"

#define VALUES                                                                                     \
  "CREATE TABLE t(id INTEGER PRIMARY KEY, a TEXT, \"b c\");"                                       \
  "INSERT INTO t VALUES(1, 'é \"<,', 2.5), (2, '=1', x'00ff'), (3, 'a' || char(13, 10), NULL),"   \
  " (4, hex(zeroblob(400)), 1e-300);"
#define SCHEMA                                                                                     \
  VALUES "CREATE TABLE c(id INTEGER PRIMARY KEY AUTOINCREMENT, t REFERENCES t, d DEFAULT 'x');"    \
         "INSERT INTO c(t) VALUES(1); CREATE INDEX i ON c(t); CREATE VIEW v AS SELECT a FROM t;"   \
         "PRAGMA user_version=3;"
#define RTREE "CREATE VIRTUAL TABLE r USING rtree(id, a, b); INSERT INTO r VALUES(1, 2, 3);"
#define KEYED                                                                                      \
  "CREATE TABLE k(id INTEGER PRIMARY KEY, up REFERENCES k, b BLOB, d DEFAULT 'x');"                \
  "INSERT INTO k(id) VALUES(1);"
#define PARENT                                                                                     \
  "CREATE TABLE p(id INTEGER PRIMARY KEY, a UNIQUE); INSERT INTO p VALUES(1, 'old');"              \
  "CREATE TABLE c(p REFERENCES p ON DELETE CASCADE); INSERT INTO c VALUES(1);"
#define LOGGED                                                                                     \
  "CREATE TABLE log(a);"                                                                           \
  "CREATE TRIGGER d AFTER DELETE ON p BEGIN INSERT INTO log VALUES(old.a); END;"
#define SAMPLES                                                                                    \
  "CREATE TABLE m(k TEXT PRIMARY KEY, data, s) WITHOUT ROWID;"                                     \
  "INSERT INTO m VALUES('a', x'01020304', 2), ('b', x'0506', 0.5);"
#define XY "CREATE VIRTUAL TABLE xy USING blobtoxy(m, k, data, char, 1, 0, s, 0, 's, k AS x');"
#define FOREIGN                                                                                    \
  "CREATE TABLE w(k PRIMARY KEY COLLATE NOCASE, b CHECK (abs(1))) WITHOUT ROWID;"                  \
  "INSERT INTO w VALUES('a', hex(zeroblob(3000))); PRAGMA writable_schema=ON;"                     \
  "UPDATE sqlite_master SET sql = replace(replace(sql, 'NOCASE', 'theirs'), 'abs', 'own');"
#define INDEXED                                                                                    \
  "CREATE TABLE x(a, b); INSERT INTO x VALUES(0, 'old');"                                          \
  "CREATE UNIQUE INDEX u ON x(a); CREATE INDEX i ON x(b DESC);"
#define UTF16 "PRAGMA encoding='UTF-16le';"

#define TEN(text) text text text text text text text text text text
#define EXPORT(format, ...) SETTINGS(TEXT("kind", "export"), TEXT("format", format), __VA_ARGS__)
#define TO_FILE TEXT("path", "out")
#define DUMP(...) EXPORT("sql", NUMBER("everything", 1), __VA_ARGS__)
#define SCRIPT(...)                                                                                \
  SETTINGS(TEXT("kind", "import"), TEXT("format", "sql"), TEXT("path", "in"), __VA_ARGS__)
#define TABLE(format, ...)                                                                         \
  SETTINGS(TEXT("kind", "import"), TEXT("format", format), TEXT("path", "in"), __VA_ARGS__)
#define STRICT NUMBER("skips", 0)
#define SKIP NUMBER("skips", 1)
#define RESTORE SETTINGS(TEXT("kind", "restore"), TEXT("path", "in"), TEXT("scratch", "scratch"))

// Longer than what is read ahead, so that more rows are expected after the first.
#define LONG_ROW(a) a "," TEN("some text ") "\n"
#define LONG_ROWS "a,b\n" LONG_ROW("5") LONG_ROW("2") LONG_ROW("4") LONG_ROW("1") LONG_ROW("3")
#define LATE(...)                                                                                  \
  .job = TABLE("csv", TEXT("table", "x"), __VA_ARGS__), .input = LONG_ROWS,                        \
  .has_small_batches = true, .fills_late = true

// The entries of import/script/translated.h. Sizes, lines and counts are below 256 here.
#define ENTRY(kind, size, body) kind size "\0\0\0" body
#define COUNT(byte) byte "\0\0\0\0\0"
#define END_ENTRY ENTRY("\0", "\0", "")
#define PLAN                                                                                       \
  ENTRY("\1", "\x18", "\0" COUNT("\1") "CREATE TABLE n(a)")                                        \
  ENTRY("\2", "\x16",                                                                              \
        "\0" COUNT("\2") "\1\0"                                                                    \
                         "INSERT INTO n")                                                          \
  END_ENTRY
#define ROW(line, tag, byte) ENTRY("\4", "\x0c", COUNT(line) tag "\1\0\0\0" byte)
#define ROWS ROW("\2", "\1", "a") ROW("\3", "\3", "7") END_ENTRY

const scenario scenarios[] = {
    {.name = "load"},

    {"exportSql", SCHEMA RTREE, .job = DUMP(TO_FILE, NUMBER("dropExisting", 1))},
    {"exportSql, UTF-16", UTF16 VALUES "UPDATE t SET a = a || char(0);", .job = DUMP(TO_FILE)},
    {"exportSql, postgres", SCHEMA, .job = DUMP(TO_FILE, TEXT("dialect", "postgres"))},
    {"exportSql, mysql", SCHEMA, .job = DUMP(TO_FILE, TEXT("dialect", "mysql"))},
    {"exportSql, sqlserver", SCHEMA,
     .job = DUMP(TO_FILE, TEXT("dialect", "sqlserver"), TEXT("content", "data"))},
    {"exportSql, oracle", SCHEMA,
     .job = DUMP(TO_FILE, TEXT("dialect", "oracle"), TEXT("content", "data"))},
    {"exportSql, d1", SCHEMA "UPDATE t SET a = hex(zeroblob(60000)) WHERE id = 4;",
     .job = DUMP(TO_FILE, TEXT("dialect", "d1"))},
    {"exportSql, missing collation", FOREIGN, "PRAGMA writable_schema=RESET", .job = DUMP(TO_FILE)},
    {"exportSql, missing collation, uncommitted", FOREIGN,
     "PRAGMA writable_schema=RESET; PRAGMA cache_size=1; BEGIN; CREATE TABLE n(a)",
     .job = DUMP(TO_FILE)},
    {"checksumDatabase", UTF16 SCHEMA SAMPLES, .job = EXPORT("checksum", TO_FILE)},
    {"exportCsv", VALUES, .job = EXPORT("csv", TO_FILE, TEXT("table", "t")),
     .has_small_batches = true},
    {"exportCsv, streamed", VALUES,
     .job = EXPORT("csv", NUMBER("stepBytes", 10), TEXT("param", "z"),
                   TEXT("query", "SELECT *, ?, zeroblob(id) FROM t")),
     .has_small_batches = true},
    {"exportJson", VALUES, .job = EXPORT("json", TO_FILE, TEXT("query", "SELECT *, a FROM t"))},
    {"exportJson, results", VALUES,
     .job = EXPORT("json", TO_FILE, TEXT("table", "t"), TEXT("layout", "results"))},
    {"exportXml", VALUES, .job = EXPORT("xml", TEXT("path", "new"), TEXT("table", "t"))},
    {"exportXml, staged", VALUES,
     .job = EXPORT("xml", TO_FILE, NUMBER("staged", 1), TEXT("table", "t"))},

    {"replacing a file", VALUES, .job = SETTINGS(TEXT("kind", "replaceFile"), TO_FILE)},

    {"export_sql", SCHEMA, .sql = "SELECT export_sql('out', 0, '%')", .refusal = "-1\n"},
    {"export_csv", VALUES, .sql = "SELECT export_csv('out', 1, 'p', 't', NULL)", .refusal = "-1\n"},
    {"export_xml", VALUES, .sql = "SELECT export_xml('out', 1, 1, 'r', 'i', 't', NULL)",
     .refusal = "-1\n"},
    {"export_json", VALUES, .sql = "SELECT export_json('out', 'SELECT 1; SELECT x''00''')",
     .refusal = "-1\n"},

    {"importSql", KEYED, .job = SCRIPT(STRICT), .has_small_batches = true,
     .input =
         "PRAGMA foreign_keys=ON; BEGIN; CREATE TABLE n(id INTEGER PRIMARY KEY AUTOINCREMENT, a);"
         "INSERT INTO n VALUES(1, 'é'), (2, x'00'); INSERT INTO n VALUES(3, "
         "1.2345678901234567e-300);"
         "SAVEPOINT s; DELETE FROM k; ROLLBACK TO s; INSERT INTO sqlite_sequence VALUES('n', 9);"
         "COMMIT; VACUUM;"},
    {"importSql, foreign keys", KEYED, "PRAGMA foreign_keys=ON", .job = SCRIPT(SKIP),
     .input = "INSERT INTO k(id, up) VALUES(2, 3);\nINSERT INTO k(id) VALUES(3);\n"
              "INSERT INTO k(id, up) SELECT 4, 9;\nINSERT INTO k(id) VALUES(1);\nnonsense;"},
    {"importSql, deferred keys", KEYED "INSERT INTO k(id, up) VALUES(2, 1)",
     "PRAGMA foreign_keys=ON", .job = SCRIPT(STRICT),
     .input = "DELETE FROM k WHERE id = 1; INSERT INTO k(id) VALUES(1);"
              "INSERT INTO k(id) VALUES(5);"},
    {"importSql, orphans", KEYED "INSERT INTO k(id, up) VALUES(20, 21)", "PRAGMA foreign_keys=ON",
     .job = SCRIPT(SKIP),
     .input = "REPLACE INTO k(id, up) VALUES(2, 3);\nINSERT INTO k(id, up) VALUES(3, 9);"},
    {"importSql, pragmas", KEYED, .job = SCRIPT(STRICT),
     .input = "INSERT INTO k(id) VALUES(2); PRAGMA case_sensitive_like=ON; VACUUM;"},
    {"importSql, in a transaction", KEYED, "BEGIN; INSERT INTO k(id) VALUES(7)",
     .job = SCRIPT(STRICT), .input = "INSERT INTO k(id) VALUES(2); CREATE TABLE n(a);"},
    {"importSql, journal off", KEYED, "PRAGMA journal_mode=OFF", .job = SCRIPT(STRICT),
     .input = "INSERT INTO k(id) VALUES(2);"},
    {"importSql, dropping", KEYED, .job = SCRIPT(STRICT),
     .input = "DROP TABLE k; CREATE TABLE k(a); INSERT INTO k VALUES(2);"},
    {"importSql, dropExisting", PARENT LOGGED, "PRAGMA foreign_keys=ON",
     .job = SCRIPT(STRICT, NUMBER("dropExisting", 1)),
     .input = "CREATE TABLE p(id INTEGER PRIMARY KEY AUTOINCREMENT); INSERT INTO p VALUES(1);"
              "DELETE FROM sqlite_sequence; INSERT INTO sqlite_sequence VALUES('p', 9);"
              "CREATE TABLE log(b);"},
#define VIRTUAL_DUMP                                                                               \
  "CREATE TABLE r_rowid(rowid INTEGER PRIMARY KEY, nodeno); INSERT INTO r_rowid VALUES(1, 1);"     \
  "CREATE TABLE r_node(nodeno INTEGER PRIMARY KEY, data);"                                         \
  "INSERT INTO r_node VALUES(1, x'0000000100000000000000013f80000040000000');"                     \
  "PRAGMA writable_schema=ON; INSERT INTO sqlite_schema(type, name, tbl_name, rootpage, sql)"      \
  " VALUES('table', 'r', 'r', 0, 'CREATE VIRTUAL TABLE r USING rtree(id, a, b)');"
    {"importSql, missing collations", KEYED, .is_defensive = true,
     .job = SCRIPT(SKIP, TEXT("collation", "mine"), TEXT("standIn", "NOCASE")),
     .input = "CREATE TABLE n(a COLLATE mine UNIQUE, b COLLATE other); INSERT INTO n VALUES(1, 2);"
              "CREATE TABLE refused(a COLLATE other UNIQUE);"},
    {"importSql, virtual table", KEYED, .job = SCRIPT(STRICT), .input = VIRTUAL_DUMP},
    {"importSql, defensive", KEYED, .job = SCRIPT(STRICT), .input = VIRTUAL_DUMP,
     .is_defensive = true, .drops_temporary = true},
    {"importSql, translated", KEYED, .input = PLAN, .input_size = sizeof PLAN - 1,
     .job = SETTINGS(TEXT("kind", "import"), TEXT("format", "sql"), TEXT("plan", "in"),
                     BYTES("bytes", ROWS))},
    // The row without a parent makes it start over.
    {"gzip, script", KEYED, "PRAGMA foreign_keys=ON", .job = SCRIPT(SKIP, NUMBER("isGzip", 1)),
     .input = "INSERT INTO k(id, up) VALUES(2, 3);\nINSERT INTO k(id) VALUES(3);\n"
              "INSERT INTO k(id, up) SELECT 4, 9;\nINSERT INTO k(id) VALUES(5);",
     .is_gzip = true},
    {"gzip, table", KEYED,
     .job = TABLE("csv", TEXT("table", "n"), SKIP, NUMBER("isGzip", 1), TEXT("spool", "scratch")),
     .input = "a,b\n" TEN("1,some text\n2,more\n"), .is_gzip = true},
    {"import_sql", KEYED, .sql = "SELECT import_sql('in')",
     .input = "INSERT INTO k(id) VALUES(2); INSERT INTO k(id) VALUES(3);"},

    {"importCsv", KEYED, .job = TABLE("csv", TEXT("table", "n"), TEXT("key", "a")),
     .input = "Title\n\na;b;b\n1;\"x\"\"\n\";2,5\n2;caf\xe9;\n3\n", .has_small_batches = true},
    {"importCsv, merged rows", KEYED, .job = TABLE("csv", TEXT("table", "k"), SKIP),
     .input = "b\n" TEN(TEN("00\n01\n"))},
    {"importCsv, foreign keys", KEYED, "PRAGMA foreign_keys=ON",
     .job = TABLE("csv", TEXT("table", "k"), SKIP), .input = "id,up\n2,3\n3,\n4,9\n1,\n5,,,\n"},
    {"importCsv, invented keys", KEYED,
     .job = TABLE("csv", TEXT("table", "k"), TEXT("onConflict", "replace")),
     .input = "id,d\n,a\n2,b\n1,c\n"},
    {"existing table, upsert", KEYED "CREATE UNIQUE INDEX u ON k(lower(d)) WHERE up IS NULL",
     .job = TABLE("json", TEXT("table", "k"), TEXT("onConflict", "update")),
     .input = "[{\"id\":1,\"up\":1},{\"d\":\"y\"},{\"d\":\"Y\",\"b\":\"AP8=\"}]"},
    {"existing table, upsert with a trigger", PARENT LOGGED,
     .job = TABLE("csv", TEXT("table", "p"), TEXT("onConflict", "update"), SKIP),
     .input = "id,a\n1,x\n2,y\n3,x\n"},
    {"existing table, parent emptied", PARENT LOGGED, "PRAGMA foreign_keys=ON",
     .job = TABLE("csv", TEXT("table", "p"), TEXT("ifExists", "truncate")),
     .input = "id,a\n1,x\n,y\n"},
    {"existing table, parent recreated", PARENT LOGGED, "PRAGMA foreign_keys=ON",
     .job = TABLE("csv", TEXT("table", "p"), TEXT("ifExists", "recreate"), TEXT("key", "id")),
     .input = "id,z\n1,x\n"},
    {"existing table, dry run", PARENT, "BEGIN; INSERT INTO p VALUES(7, 'mine')",
     .job = TABLE("csv", TEXT("table", "p"), NUMBER("dryRun", 1), TEXT("extraColumns", "add"),
                  TEXT("oldName", "x"), TEXT("newName", "a")),
     .input = "id,x,more\n2,x,1.5\n"},
    {"late indexes", INDEXED "ANALYZE", LATE(STRICT), .is_defensive = true},
    {"late indexes, in a transaction", INDEXED "ANALYZE", "BEGIN; INSERT INTO x VALUES(9, 'mine')",
     LATE(STRICT)},
    {"late indexes, replacing", INDEXED, LATE(TEXT("onConflict", "replace"))},
    {"late indexes, WAL", "PRAGMA auto_vacuum=FULL;" INDEXED, "PRAGMA journal_mode=WAL",
     LATE(TEXT("ifExists", "truncate"))},
    {"importJson", KEYED, .job = TABLE("json", TEXT("table", "n")),
     .input = "[{\"a\":1,\"b\":\"\\u00e9\"},{\"c\":[1,{}],\"a\":2.5}]"},
    {"importJson, lines", KEYED, .job = TABLE("json", TEXT("table", "k"), SKIP),
     .input = "{\"id\":2,\"b\":\"AP8=\"}\n{\"id\":1}\n{\"id\":3,\"d\":1}\n",
     .has_small_batches = true},
    {"importJson, results", KEYED, .job = TABLE("json", TEXT("table", "n")),
     .input = "{\"sql\":\"\",\"results\":[{\"columns\":[{\"name\":\"a\",\"decltype\":\"BLOB\","
              "\"type\":\"blob\"}],\"rows\":[[\"AP8=\"]],\"error\":null}]}"},
    {"importXml", KEYED, .job = TABLE("xml", TEXT("table", "n")),
     .input = "<r xmlns:n='u'><t>x</t><l><i k='1'><a>1</a><a>2</a><m>H<s>2</s>O</m></i>"
              "<i><a TYPE='BLOB'>&#x00;</a><_x0020_ xsi:nil='true'/></i></l></r>"},
    {"importXml, item", KEYED, .job = TABLE("xml", TEXT("table", "k"), TEXT("item", "i"), SKIP),
     .input = "<r><i id='2'><b>AP8=</b></i><i><id TYPE='INTEGER'>x</id></i><i id='3'/></r>",
     .has_small_batches = true},
    {"importXml, loose rows", KEYED, .job = TABLE("xml", TEXT("table", "n")),
     .input = "<a TYPE='INTEGER'>1</a><b TYPE='TEXT'>x</b><a TYPE='REAL'>2</a>"},
    // The one file serves as both parts, since each is read for its own elements.
    {"importXlsx", KEYED,
     .job = TABLE("xlsx", TEXT("table", "n"), TEXT("strings", "in"), TEXT("styles", "\x10\x01"),
                  NUMBER("skipFooter", 1)),
     .input = "<w><si><t>a_x000D_</t></si><sheetData><row><c t='s'><v>0</v></c></row>"
              "<row r='3'><c><is><t>id</t></is></c><c t='s'><v>0</v></c></row>"
              "<row><c><v>1</v></c><c s='1'><v>45351</v></c></row>"
              "<row><c><v>2</v></c><c t='e'><v>#N/A</v></c></row>"
              "<row><c><v>3</v></c></row></sheetData></w>"},

    {"csv table, created", KEYED, .input = "a,a\n1,2\n",
     .sql = "CREATE VIRTUAL TABLE v USING csv(filename='in', header=yes)"},
    {"csv table, read", "CREATE VIRTUAL TABLE v USING csv(filename='in', header)",
     .input = "a,b\n1,\"x\"\"\"\n" TEN("2,3\n"), .sql = "SELECT * FROM v"},

    {"saveDatabase", VALUES, .job = SETTINGS(TEXT("kind", "save"), TO_FILE)},
    {"serializeDatabase", VALUES, .job = SETTINGS(TEXT("kind", "serialize"))},
    {"restoreDatabase", KEYED, .source = VALUES, .job = RESTORE},
    {"restoreDatabase, from WAL", KEYED, .source = "PRAGMA journal_mode=WAL;" VALUES,
     .job = RESTORE},
    {"restoreDatabase, resized", KEYED, "PRAGMA journal_mode=WAL",
     .source = "PRAGMA page_size=1024;" VALUES, .job = RESTORE},

    {"blobtoxy table, created", SAMPLES, .sql = XY},
    {"blobtoxy table, read", SAMPLES XY,
     .sql = "SELECT * FROM xy WHERE key IN ('a', 'b') AND x > 0;"
            "SELECT rowid, y FROM xy WHERE key < 'c' ORDER BY key DESC"},
    {"blobtoxy functions", UTF16 SAMPLES,
     .sql = "SELECT svg_path_from_blob(data, 'char', '2'), tk3d_path_from_blob(k), blt_vec_x(s),"
            " subblob(data, 1, 2), samples_avg(zeroblob(s * 2), 'char'), rownumber(0) FROM m;"
            "SELECT svg_path(x, y), blt_vec(y), samples_pack(y, 'float') FROM m, samples(m.data, "
            "'char')"},
    {"quoting functions", UTF16 VALUES,
     .sql = "SELECT quote_sql(a), quote_csv(\"b c\"), quote_xml(a, 1), indent_xml(id),"
            " quote_sql(zeroblob(id)) FROM t"},
    {"extras", VALUES, .has_extras = true, .input = TEN("bytes"),
     .sql = "SELECT base64(base64(zeroblob(id))), uuid_str(uuid_blob(printf('%032d', id))),"
            " length(uuid()) FROM t"},
    {"readfile", VALUES, .has_extras = true, .input = TEN("bytes"), .sql = "SELECT readfile('in')",
     .refusal = "null\n"},
    {"writefile", VALUES, .has_extras = true, .sql = "SELECT writefile('out', zeroblob(500))",
     .refusal = "null\n"},
    {0}};
