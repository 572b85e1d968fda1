// Damages a dump. Most changes keep its tokens whole, so that they get past the tokenizer.
const TOKEN = /[\w\x80-\xff]+|'[^'\n]*'|`[^`\n]*`|[^]/g;
const MOST_CHANGES = 3;
const LONGEST_RUN = 8;
const ODDITIES = [
  ...'\'"`\\()[]{},;.:*-$\0\t\r\n\xff\xc3',
  ...['/*', '*/', '/*!', '--', '$$', '::', '\\.', '\\N', "''", '""', '``', '()', "E'\\", "X'0'"],
  ...['0', '-1', '1e999', '.5', '0x', '4294967296', '9223372036854775808', '9'.repeat(400)],
  ...['NULL', 'DEFAULT', 'NOT', 'rowid', 'sqlite_master', '__proto__', 'constructor', 'kept'],
];

/** A function that gives the same numbers below its limit for the same seed, by xorshift. */
function randomOf(seed) {
  const goldenRatio = 0x9e3779b1; // Spreads seeds that lie close together.
  let state = Math.imul(seed, goldenRatio) || 1;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
}

const kindOf = (token) => token[0].replace(/\d/, '0').replace(/[a-z]/, 'a').replace(/[A-Z]/, 'A');

/** `bytes` with a few changes, which the seed decides. */
function mutate(bytes, seed) {
  const random = randomOf(seed);
  const pick = (list) => list[random(list.length)];
  const place = (list) => random(list.length);
  const inTokens = (change) => (text) => {
    const tokens = text.match(TOKEN);
    change(tokens, pick([...tokens.keys()].filter((i) => tokens[i] !== ' ')) ?? 0);
    return tokens.join('');
  };
  const inStatements = (change) => (text) => {
    const statements = text.split(/(?<=;\n)/);
    change(statements, place(statements));
    return statements.join('');
  };
  const swapForItsKind = inTokens((tokens, at) => {
    tokens[at] = pick(tokens.filter((token) => kindOf(token) === kindOf(tokens[at])));
  });
  const changes = [
    swapForItsKind,
    swapForItsKind,
    inTokens((tokens, at) => tokens.splice(at, 1)),
    inTokens((tokens, at) => tokens.splice(at, 1 + random(LONGEST_RUN))),
    inTokens((tokens, at) => tokens.splice(at, random(2), pick(ODDITIES))),
    inTokens((tokens, at) =>
      tokens.splice(at, 0, ...tokens.slice(place(tokens)).slice(0, LONGEST_RUN)),
    ),
    inTokens((tokens, at) => tokens.splice(at, 0, ';')),
    inStatements((statements, at) => statements.splice(at, 1)),
    inStatements((statements, at) => statements.splice(at, 0, pick(statements))),
    inStatements((statements, at) =>
      statements.splice(place(statements), 0, ...statements.splice(at, 1)),
    ),
    (text) => {
      const at = place(text);
      return text.slice(0, at) + pick(ODDITIES) + text.slice(at + random(2));
    },
    (text) => text.slice(0, 1 + place(text)),
  ];
  let text = bytes.toString('latin1');
  for (let left = 1 + random(MOST_CHANGES); left > 0 && text; left--) text = pick(changes)(text);
  return Buffer.from(text, 'latin1');
}

module.exports = { mutate };
