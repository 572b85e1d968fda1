// Names the encoding of an input that is not UTF-8. chardet is weak on short text and knows no DOS
// or Mac code page, so its verdict is weighed with how much sense each reading makes as words.
import { isAscii } from 'node:buffer';
import { analyse } from 'chardet';
import { getDecoder } from 'iconv-lite';
import { LANGUAGES, NOT_WESTERN, WESTERN, type Language } from './languages';
import { countOf, Reading } from './surprise';

const SAMPLE_BYTES = 8 * 1024;
/** The search for new words ends after this much input that has some beyond ASCII. */
const SEARCHED_BYTES = 1024 * 1024;
/** Any byte but these may be part of a character in some encoding. */
const BETWEEN_WORDS = /[\0-/:-?]+/;
const HIGH_BYTE = /[\x80-\xff]/g;
/** Far from a byte beyond ASCII, digits and letters tell nothing. */
const LONG_ASCII = /([\0-\x7f]{16})[\0-\x7f]+([\0-\x7f]{16})/g;

/** One damaged byte spoils at most this many of a UTF-8 character. */
const SPOILED_BY_DAMAGE = 4;
/** Fewer bytes beyond ASCII may be a Western row of accents, such as àéîõü. */
const LEAST_BYTES = { other: 6, ideographs: 4 };
/** For another Latin code page, at least this share of the words must look wrong as Western. */
const LEAST_ODD_WORDS = 0.04;

// In the unit of surprise.ts.
const CHARDET_WEIGHT_PER_BYTE = 0.5;
const MOST_SURPRISE_PER_BYTE = 5.5;
const LEAD_OVER_WESTERN = 6;
/** Over a long list of names from many countries, a slight lead adds up and proves nothing. */
const LEAD_OVER_WESTERN_PER_BYTE = 0.5;
const LEAD_OVER_OTHERS = 1;

/** chardet's names where ours differ: we decode with the supersets that Windows writes. */
const CHARDET_NAMES: Record<string, string> = {
  'iso-8859-1': WESTERN,
  'iso-8859-2': 'windows-1250',
  'iso-8859-7': 'windows-1253',
  'iso-8859-8': 'windows-1255',
  'iso-8859-9': 'windows-1254',
  'euc-kr': 'cp949',
};
/** Code pages that share chardet's verdict on a close relative. */
const SAME_LANGUAGES: Record<string, string> = {
  'iso-8859-2': 'windows-1250',
  'iso-8859-7': 'windows-1253',
  'koi8-u': 'koi8-r',
};

interface Candidate {
  reading: Reading;
  language: Language;
  surprise: number;
}

/** The distinct words that have a byte beyond ASCII, with a space after each. */
async function sampleWords(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const words = new Set<string>();
  let sampled = 0;
  let searched = 0;
  let unfinished = '';
  const add = (word: string): void => {
    if (sampled >= SAMPLE_BYTES || !/[\x80-\xff]/.test(word)) return;
    const short = word.replace(LONG_ASCII, '$1 $2');
    if (!words.has(short)) sampled += short.length;
    words.add(short);
  };
  for await (const chunk of chunks) {
    if (isAscii(chunk) && !countOf(unfinished, HIGH_BYTE)) {
      unfinished = '';
      continue;
    }
    const pieces = (unfinished + chunk.toString('latin1')).split(BETWEEN_WORDS);
    unfinished = pieces.pop() ?? '';
    pieces.forEach(add);
    searched += chunk.length;
    if (sampled >= SAMPLE_BYTES || searched >= SEARCHED_BYTES) break;
  }
  // If the search was cut short, this word may end inside a character.
  add(unfinished);
  const text = [...words].join(' ');
  return Buffer.from(text, 'latin1').subarray(0, SAMPLE_BYTES);
}

/** Other encodings form a valid character of UTF-8 now and then, but not as a rule. */
function isDamagedUtf8(sample: Buffer): boolean {
  const text = sample.toString();
  const invalid = countOf(text, /\ufffd/g);
  const valid = countOf(text, /[^\0-\x7f]/gu) - invalid;
  return valid >= invalid || (valid > 0 && invalid <= SPOILED_BY_DAMAGE);
}

/** From 0 to 1, by encoding. */
function askChardet(sample: Buffer): Map<string, number> {
  const confidences = new Map<string, number>();
  for (const match of analyse(sample)) {
    const name = match.name.toLowerCase();
    confidences.set(CHARDET_NAMES[name] ?? name, match.confidence / 100);
  }
  return confidences;
}

/** Each encoding that has all of the sample's bytes, in its best language; the likeliest first. */
function rankCandidates(sample: Buffer, highBytes: number): Candidate[] {
  const confidences = askChardet(sample);
  const candidates: Candidate[] = [];
  for (const encoding of new Set(LANGUAGES.flatMap((language) => language.encodings))) {
    // The decoder is not ended, because the sample may stop inside a character.
    const text = getDecoder(encoding).write(sample);
    if (encoding !== WESTERN && /[\ufffd\x80-\x9f]/.test(text)) continue;
    const reading = new Reading(text, encoding);
    const confidence = confidences.get(SAME_LANGUAGES[encoding] ?? encoding) ?? 0;
    const credit = confidence * highBytes * CHARDET_WEIGHT_PER_BYTE;
    const inEachLanguage = LANGUAGES.filter(({ encodings }) => encodings.includes(encoding)).map(
      (language) => ({
        reading,
        language,
        surprise: reading.surpriseIn(language) - credit,
      }),
    );
    candidates.push(inEachLanguage.reduce((a, b) => (b.surprise < a.surprise ? b : a)));
  }
  return candidates.sort((a, b) => a.surprise - b.surprise);
}

/** Latin code pages share their bytes so well that a likelier reading alone proves nothing. */
function looksWrongAsWestern({ text, lowerCase }: Reading): boolean {
  if (!/[a-z]/.test(lowerCase)) return false;
  const oddities = countOf(lowerCase, NOT_WESTERN) + countOf(text, /[a-z][ŽŠŸ]/g);
  return oddities >= text.split(' ').length * LEAST_ODD_WORDS;
}

/** Undefined if the input is Western or damaged UTF-8, or if no reading is clearly the best. */
export async function detectEncoding(chunks: AsyncIterable<Buffer>): Promise<string | undefined> {
  const sample = await sampleWords(chunks);
  if (isDamagedUtf8(sample)) return undefined;
  const highBytes = countOf(sample.toString('latin1'), HIGH_BYTE);
  const candidates = rankCandidates(sample, highBytes);
  const [best] = candidates;
  const western = candidates.find(({ reading }) => reading.encoding === WESTERN);
  if (!best || !western) return undefined;
  const leastLead = Math.max(LEAD_OVER_WESTERN, highBytes * LEAD_OVER_WESTERN_PER_BYTE);
  if (western.surprise - best.surprise < leastLead) return undefined;
  if (best.surprise > highBytes * MOST_SURPRISE_PER_BYTE) return undefined;
  // Two code pages of one language come this close only if they differ in a rare letter.
  const rival = candidates.find(
    ({ reading, language }) => reading.text !== best.reading.text && language !== best.language,
  );
  if (rival && rival.surprise - best.surprise < LEAD_OVER_OTHERS) return undefined;
  const hasEvidence =
    best.language.script === 'latin'
      ? looksWrongAsWestern(western.reading)
      : highBytes >= LEAST_BYTES[best.language.script];
  return hasEvidence ? best.reading.encoding : undefined;
}
