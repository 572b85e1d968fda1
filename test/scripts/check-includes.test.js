const { checkIncludes } = require('../../scripts/check-includes');

const including = (name) => `#include <string.h>\n#include "${name}"\n`;

test.each([
  ['points down', { 'import/csv/a.c': including('../../base/b.h') }, []],
  ['points up', { 'io/a.c': including('../job/b.h') }, ['io/a.c: job/b.h is not below it']],
  [
    'has a table know a format',
    { 'import/table/a.c': including('../csv/b.h') },
    ['import/table/a.c: import/csv/b.h is not below it'],
  ],
  [
    'points sideways',
    { 'export/a.c': including('../import/b.h') },
    ['export/a.c: import/b.h is not below it'],
  ],
  [
    'closes a circle',
    { 'io/a.c': including('b.h'), 'io/b.c': including('a.h') },
    ['a circle: io/a → io/b → io/a'],
  ],
  ['stands in an unknown folder', { 'misc/a.c': '' }, ['misc/a.c: its folder has no layer']],
])('an include that %s', (_, sources, problems) => {
  expect(checkIncludes(sources)).toEqual(problems);
});
