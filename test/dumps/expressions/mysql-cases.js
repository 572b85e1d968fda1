// Awkward rows, and what is asked of them in MySQL.
const lines = (text) => text.trim().split('\n');

const setup = String.raw`
CREATE TABLE t (id int PRIMARY KEY, i int, b bigint, d decimal(10,2), f double, s varchar(20),
  v varchar(20) COLLATE utf8mb4_bin, ok boolean, m enum('sad','ok','happy'), day date, ts datetime,
  ms datetime(3), tm time, j json, x varbinary(9)) CHARSET utf8mb4 COLLATE utf8mb4_general_ci;
INSERT INTO t VALUES
(1, 7, 2, 5.00, 2.5, 'Hello', 'a%b', 1, 'happy', '2024-01-31', '2024-01-31 23:59:59', '2024-01-31 23:59:59.000', '100:00:00', '{"k": "x", "n": 1.5, "t": true}', 'ab'),
(2, -7, 3, 1.15, -3.5, ' x*y ', 'AB', 0, 'sad', '2024-02-29', '2024-02-29 00:00:00', '2024-02-29 00:00:00.500', '-01:00:00', '{"k": null, "n": 10}', 'AB'),
(3, 0, -5, -2.50, 4, '', 'A\\b', 2, 'ok', '1999-12-31', '1999-12-31 12:30:00', '1999-12-31 12:30:00.999', '20:00:00', '[1, "two"]', ''),
(4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
(5, 2, 4000000000, 1.01, 0.1, 'HELLO  ', 'é😀 ', 0, 'ok', '2023-03-31', '2023-03-31 00:00:01', '2023-03-31 00:00:00.010', '00:00:00', '"s"', 0xFF00);
CREATE TABLE u (id int, g int, name varchar(9), price decimal(6,2)) CHARSET utf8mb4 COLLATE utf8mb4_general_ci;
INSERT INTO u VALUES (1, 1, 'B', 0.10), (1, 1, 'a', 0.20), (2, 2, 'c', 1.10), (2, 2, 'c', NULL),
  (9, NULL, NULL, 2.20), (3, 2, 'A', 0.70);
`;

const expressions = lines(String.raw`
i / 3
d / 7
i / 0
i DIV b
i % b
i MOD 4 + 1
d * 3
d * d - 0.01
d + 0.1 = 1.25
f / 2
i + '2'
round(d, 1)
round(d * 0.5, 2)
round(f)
round(i / 2)
floor(d)
ceiling(f)
CAST(d AS SIGNED)
CAST(f AS SIGNED)
CAST(1.5 AS SIGNED)
CAST(d AS DECIMAL(5,1))
CAST(d AS CHAR)
CAST(s AS CHAR(2))
i & 3
i || ok
i && ok
i XOR ok
!i + 1
NOT i + 1
ok IS TRUE
ok = TRUE
i = 7 IS NULL
i <=> NULL
concat(s, i, d)
concat(i / 3, '')
concat(day, ' ', ms)
concat_ws('-', s, i, NULL)
length(v)
char_length(v)
length(x)
substring(s, i)
substring(s, -2, 1)
substr(s FROM 2 FOR i)
left(s, i)
right(s, i)
trim(s)
trim(LEADING 'H' FROM s)
replace(s, 'l', 'L')
locate('L', s)
instr(v, 'b')
position('*' IN s)
upper(s)
s = 'hello'
s <> ''
v = 'ab'
v = 'é😀'
BINARY s = 'Hello'
s COLLATE utf8mb4_bin = 'HELLO'
x = 'ab'
s IN ('hello', 'x')
concat(s, 'a') = 'HELLOA'
if(s = 'hello', v, 'q') = 'A%B'
s LIKE 'h%o'
v LIKE 'a%'
v LIKE 'a\%b'
v NOT LIKE '_\\\\_'
i LIKE '-%'
m = 'OK'
i NOT BETWEEN 0 AND 5
i IN (7, '2')
greatest(i, b)
least(d, 1)
if(ok, 'y', 'n')
ifnull(i, 'none')
ifnull(d, 0)
nullif(s, 'hello')
isnull(i)
CASE s WHEN 'hello' THEN 1 ELSE 0 END
day > '2024-1-31'
day = ts
day < '2024-02-29 00:00:01'
ts = ms
ms = '2024-02-29 00:00:00.5'
ts >= '2024-02-29'
tm > '21:00:00'
date(ms)
year(day) * 100 + month(ts)
extract(DAY FROM ts)
quarter(day)
second(ms)
datediff(ts, '2024-01-01')
to_days(day)
day + INTERVAL 1 MONTH
date_sub(ms, INTERVAL 1 YEAR)
day - INTERVAL 90 MINUTE
date_add(ts, INTERVAL '2' WEEK)
date_format(ts, '%d/%m/%Y %H:%i')
ts < now()
json_valid(j)
json_valid(s)
json_unquote(json_extract(j, '$.k'))
j ->> '$.t'
j ->> '$[1]'
(SELECT sum(price) FROM u WHERE u.id = t.id)
'b' IN (SELECT name FROM u WHERE u.id = t.id)
dense_rank() OVER (ORDER BY m)
`);

const queries = lines(String.raw`
SELECT id FROM t ORDER BY i
SELECT id FROM t ORDER BY m DESC, id LIMIT 1, 3
SELECT count(*), count(DISTINCT name), sum(price), avg(g), avg(price) 'mean' FROM u
SELECT max(m), min(d) FROM t
SELECT lower(name) AS k, count(*) AS n FROM u GROUP BY k HAVING n > 1 ORDER BY k
SELECT count(*) AS n FROM u GROUP BY name ORDER BY name
SELECT g, group_concat(name ORDER BY name DESC, price SEPARATOR '; ') AS l FROM u GROUP BY g ORDER BY g
SELECT group_concat(DISTINCT g ORDER BY g) AS l FROM u
SELECT count(*) AS n FROM (SELECT name FROM u UNION SELECT 'C') x
SELECT count(*) AS n FROM (SELECT DISTINCT name FROM u) x
SELECT * FROM (SELECT i, id FROM t) x RIGHT JOIN u USING (id) ORDER BY price
SELECT p.ID, q.price FROM (u p JOIN u q ON (p.name = q.name AND p.id < q.id))
SELECT 1 + 1, 'a' FROM DUAL
`);

/** Each is followed by a look at the table u. */
const changes = lines(String.raw`
UPDATE u SET g = g + 1, id = g * 2, price = price / 3 WHERE name = 'a'
DELETE FROM u WHERE name LIKE 'b%' OR price IS NULL
INSERT INTO u (id, name, g) SELECT id + 10, d, d FROM t
ALTER TABLE u ADD UNIQUE (price); INSERT INTO u VALUES (5, 5, 'n', 0.1), (6, DEFAULT, 'm', 9) ON DUPLICATE KEY UPDATE g = g + VALUES(g), id = g
ALTER TABLE u ADD UNIQUE (price); INSERT INTO u VALUES (5, 5, 'n', 0.1) AS new ON DUPLICATE KEY UPDATE name = new.name
ALTER TABLE u ADD UNIQUE (price); INSERT IGNORE INTO u SELECT id, g, 'z', price + 0.1 FROM u
`);

module.exports = { setup, expressions, queries, changes };
