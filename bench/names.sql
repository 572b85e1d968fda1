-- A million names in no order. Most are different, and many have accents.
CREATE TABLE names(name TEXT, address TEXT);
WITH RECURSIVE
  n(i, h) AS (SELECT 1, 1 UNION ALL SELECT i + 1, h * 48271 % 2147483647 FROM n WHERE i < 1000000),
  parts(starts, rest) AS (SELECT
    'AnÅsBeBöCaČeDiÉmFrGuHaJoKaŁuMaMüNoÖzPeRoSaŠiTeZo',
    'rallenérinskøvtaumñobergdaičlimannößpeuárisontez')
INSERT INTO names SELECT
  substr(starts, h % 24 * 2 + 1, 2) || substr(rest, h / 24 % 40 + 1, 3 + h % 5) || ', ' ||
    substr(starts, h / 960 % 24 * 2 + 1, 2) || substr(rest, h / 23040 % 40 + 1, 4),
  printf('%d %s Street, Springfield', h % 9973, iif(h % 7, 'Station', 'Market'))
FROM n, parts
