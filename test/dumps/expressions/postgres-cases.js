// Awkward rows, and what is asked of them in PostgreSQL.
const lines = (text) => text.trim().split('\n');

const setup = String.raw`
CREATE TYPE mood AS ENUM ('sad', 'ok', 'happy');
CREATE TABLE t (id int PRIMARY KEY, i int, b bigint, d numeric(10,2), n numeric, f float8,
  s text, v varchar(20), c char(5), ok boolean, m mood, day date, ts timestamp, tz timestamptz,
  j jsonb, a int[]);
INSERT INTO t VALUES
(1, 7, 2, 5.00, 0.1, 2.5, 'Hello', 'a%b', 'ab', true, 'happy', '2024-01-31', '2024-01-31 23:59:59.9996', '2024-01-01 01:00:00.5+05:30', '{"k": "x", "n": 1.5, "t": true, "o": {"p": 2}}', '{1,2}'),
(2, -7, 3, 1.15, 100.1, -3.5, ' x*y ', 'a_b', 'abcde', false, 'sad', '2024-02-29', '2024-02-29 00:00:00', '2023-12-31 20:00:00+00', '{"k": null, "n": 10}', '{}'),
(3, 0, -5, -2.50, 3, 4, '', 'A\b', '', true, 'ok', '1999-12-31', '1999-12-31 12:30:00.5', '2023-12-31 19:30:00.5+00', '[1, "two"]', '{3,NULL,4}'),
(4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
(5, 2, 4000000000, 1.01, -0.5, 0.1, 'a[é]😀?', 'ab', 'ab ', false, 'ok', '2023-03-31', '2023-03-31 00:00:01', '2024-06-01 00:00:00-08', '"s"', '{7}');
CREATE TABLE u (id int, g int, name text, price numeric(6,2));
INSERT INTO u VALUES (1, 1, 'b', 0.10), (1, 1, 'a', 0.20), (2, 2, 'c', 1.10), (2, 2, 'c', NULL),
  (9, NULL, NULL, 2.20), (3, 2, 'a', 0.70);
`;

const expressions = lines(String.raw`
i / b
i % b
-i * 2 + b
- - i
2 - -i
d / 2
d * 3
d * d - 0.01
d + 0.1 = 1.25
i / 2.0
f / 2
i::numeric / 2
round(d, 1)
round(d * 0.5, 2)
round(d)
round(f)
round(n)
d::int
f::int
d::numeric(5,1)
floor(d)
ceil(f)
trunc(d)
floor(i) / 2
abs(d) + sign(i)
i & 3 | 8
i::boolean
ok::int
ok::text
d::text
(d * 2)::text
1.50::text
i::text || 'x'
'x' || i + 1
s || v
c || '|'
concat(s, i, ok, c, d)
concat_ws(', ', s, i, v)
length(s)
length(c)
octet_length(s)
s::varchar(2)
v::char(4)
substring(s from 2 for 3)
substring(s, i, 3)
substr(s, i)
substr(s, 0, 2)
left(s, 2)
right(s, 2)
right(s, 0)
trim(s)
trim(both 'Ho ' from s)
trim(leading from s)
rtrim(v, 'ba')
position('l' in s)
strpos(s, '')
replace(s, 'l', v)
replace(s, '', v)
upper(v) || lower(v)
starts_with(v, 'a')
s LIKE 'h%'
s LIKE 'H_l%'
s LIKE '%*%'
s LIKE 'a[_]_?'
v LIKE 'a\%b'
v NOT LIKE 'a!_b' ESCAPE '!'
v ILIKE 'a\\b'
v !~~* 'A_B'
c LIKE 'ab'
c = 'ab'
c = v
c = (v || ' ')::varchar
v ~~ like_escape('a!_b', '!')
c::text = 'ab '
v IN ('ab', 'a%b')
i NOT IN (7, NULL)
v::text = ANY (ARRAY['ab'::varchar, 'x'::varchar]::text[])
i <> ALL (ARRAY[7, 0])
i = ANY ('{2,7}'::int[])
i > ALL (ARRAY[0, b])
v LIKE 'a%' AND NOT ok OR i > 5
NOT i = 7 IS NULL
i IS DISTINCT FROM 7
i IS NOT DISTINCT FROM NULL
ok IS NOT TRUE
ok IS FALSE
ok = 't'
i BETWEEN -7 AND b
d NOT BETWEEN 1.01 AND '1.15'
greatest(i, b, 1)
least(i, NULL)
coalesce(d, i, 0) / 2
nullif(i, 7)
num_nonnulls(i, s, 1)
CASE m WHEN 'ok' THEN 1 WHEN 'sad' THEN 2.5 END
CASE WHEN ok THEN s WHEN i < 0 THEN 'n' ELSE v END
m > 'sad'
m = 'ok'
day > '2024-1-31'
day = ts
ts >= '2024-02-29'
ts = '1999-12-31 12:30:00.500'
ts::date
day::timestamp
ts::time
tz = '2023-12-31 19:30:00.5+00'
tz < '2024-01-01 01:10:00+05:30'
tz AT TIME ZONE 'UTC'
tz::date
day + 1
day - DATE '2024-01-01'
day + interval '1 month'
ts - interval '1 year 2 days 03:00:00'
ts + '90 minutes'::interval
ts + interval '1' day
extract(year from ts) / 10
extract(dow from ts)
date_part('quarter', day)
extract(hour from tz)
date_trunc('month', ts)
to_char(ts, 'YYYY-MM-DD HH24:MI:SS')
ts < now()
day < CURRENT_DATE
j ->> 'k'
j ->> 'n'
j ->> 't'
j -> 'o' ->> 'p'
j ->> -1
(j ->> 'n')::numeric * 2
jsonb_typeof(j)
jsonb_typeof(j -> 'k')
array_length(a, 1)
cardinality(a)
a = '{}'
(SELECT sum(price) FROM u WHERE u.id = t.id)
EXISTS (SELECT 1 FROM u WHERE u.id = t.id AND g > 1)
i NOT IN (SELECT g FROM u)
id IN (SELECT id FROM u)
(SELECT string_agg(name, '-' ORDER BY name DESC) FROM u WHERE u.id = t.id)
sum(d) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)
rank() OVER (ORDER BY m DESC)
row_number() OVER (PARTITION BY ok ORDER BY tz, id)
lag(i, 1, 0) OVER (ORDER BY id)
`);

const queries = lines(String.raw`
SELECT id FROM t ORDER BY i
SELECT id, i AS b FROM t ORDER BY b DESC LIMIT 3 OFFSET 1
SELECT id FROM t ORDER BY m NULLS FIRST, 1 DESC
SELECT count(*), count(DISTINCT name) AS n, sum(price), avg(g), min(name), bool_and(g > 1), sum(g) / 4 AS x FROM u
SELECT sum(b) / 7 AS x, max(ts), min(d) FROM t
SELECT g, sum(price) = 0.3 AS x, count(*) FILTER (WHERE name = 'c') FROM u GROUP BY 1 HAVING count(*) > 1 ORDER BY g
SELECT g, string_agg(DISTINCT name, ',' ORDER BY name) FROM u GROUP BY g ORDER BY g DESC
SELECT DISTINCT g FROM u ORDER BY g
SELECT * FROM (SELECT id, i FROM t) x FULL JOIN u USING (id) ORDER BY id, name, price
SELECT u.*, t.i FROM t RIGHT JOIN u ON t.id = u.id ORDER BY price
SELECT t.id, p.name FROM (t LEFT JOIN (u p JOIN u q ON p.price < q.price AND p.g = q.g) ON t.id = p.id) ORDER BY 1, 2
SELECT count(*) FROM t, u p RIGHT JOIN u q ON p.g = q.id
SELECT id FROM t UNION SELECT g FROM u INTERSECT SELECT 1 ORDER BY 1
(SELECT id FROM t ORDER BY id LIMIT 2) UNION ALL (SELECT g FROM u EXCEPT SELECT 1) ORDER BY id DESC
WITH u AS (SELECT id, g + 1 FROM u), w(k) AS (SELECT max(id) FROM u) SELECT k, 1::int, 'x' FROM w
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 4) SELECT n FROM r ORDER BY n
SELECT i::text, CASE WHEN ok THEN 1 END, coalesce(b, 0), (SELECT max(g) FROM u) FROM t ORDER BY id
`);

/** Each is followed by a look at the table u. */
const changes = lines(String.raw`
UPDATE u SET price = price * 1.075, g = id, id = g WHERE name <> 'a'
UPDATE u SET g = (SELECT sum(x.g) FROM u x WHERE x.id <= u.id)
UPDATE u AS x SET name = t.i, price = DEFAULT FROM t WHERE t.id = x.id
DELETE FROM u USING t WHERE t.id = u.id AND t.ok
DELETE FROM u WHERE price > (SELECT min(price) FROM u)
INSERT INTO u SELECT id + 10, d, c, '1.005' FROM t
CREATE UNIQUE INDEX ON u (price); INSERT INTO u VALUES (5, 5, 'n', 0.1), (6, 6, 'm', 9) ON CONFLICT (price) DO UPDATE SET g = u.g + excluded.g WHERE u.id = 1
`);

module.exports = { setup, expressions, queries, changes };
