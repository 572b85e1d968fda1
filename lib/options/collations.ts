// The option collations: what stands in for each collation that a connection lacks.
import type { Setting } from '../native';
import { isName, isRecord, misuse } from './checks';
import type { Spec } from './spec';

export type Collations = Readonly<Record<string, string>>;

/** SQLite ignores the case of a name, but only in ASCII. */
const folded = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

export const hasCollation = (collations: Collations, name: string): boolean =>
  Object.keys(collations).map(folded).includes(folded(name));

function isCollations(value: unknown): boolean {
  if (!isRecord(value) || !Object.entries(value).flat().every(isName)) return false;
  const names = Object.keys(value).map(folded);
  return new Set(names).size === names.length;
}

function parsePair(text: string, earlier: Collations = {}): Collations {
  const [, name, standIn] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (!name || !standIn) throw misuse('Expected a name and its stand-in, such as unicase=NOCASE.');
  if (hasCollation(earlier, name)) throw misuse('Each collation may be given only once.');
  return { ...earlier, [name]: standIn };
}

export const collationsSpec = {
  rule: {
    expected: "an object of distinct names, such as { unicase: 'NOCASE' }",
    test: isCollations,
  },
  flag: {
    usage: '--collation <name=other>',
    help: 'a stand-in for a missing collation; repeat for more',
    parse: parsePair,
  },
  send: (collations: Collations): Setting[] =>
    Object.entries(collations).flatMap(([name, standIn]): Setting[] => [
      ['collation', name],
      ['standIn', standIn],
    ]),
} satisfies Spec;
