// How surprising a decoded text is as words of a language. The unit is the natural logarithm of one
// over a probability, so the readings of the same bytes in different encodings can be compared.
import { encode } from 'iconv-lite';
import { EVERYDAY_CODES, type Alphabet, type Ideographs, type Language } from './languages';

const COST = {
  usualSymbol: 4.5,
  foreignLetter: 9,
  otherCharacter: 11,
  oddity: 4,
  capitalInsideWord: 5,
  wordInCapitals: 1.5,
  accentAfterAccent: 1.5,
  mixedScripts: 5,
  loneLetter: 3,
  kana: 4.5,
  narrowKana: 4.7,
  frequentIdeograph: 6,
  everydayIdeograph: 8.8,
  rareIdeograph: 14,
};
/** An alphabet's first letter is taken to be e to this power as frequent as its last. */
const FREQUENCY_SPAN = 3.6;

const BEYOND_ASCII = /[^\0-\x7f]/gu;
const USUAL_SYMBOL = /[\xa0€£¥¢§©®™°±²³µ·×«»¼½¾¿¡ºª´‘’“”„–—…•№،؛؟]/;
const WIDE_SYMBOL = /[\u3000-\u301f！-～￥・·“”‘’—…※]/;
const CAPITAL_INSIDE_WORD = /[^\P{Ll}a-zßµ]\p{Lu}|\p{Ll}[^\P{Lu}A-Z]|\p{Lu}{2}[^\P{Ll}a-zß]/gu;
const WORD_IN_CAPITALS = /[^\P{Lu}A-Z]{2,}/gu;
const ACCENT_AFTER_ACCENT = /[^\P{L}a-zA-Z](?=[^\P{L}a-zA-Z])/gu;
const MIXED_SCRIPTS = /[a-zA-Z](?=[^\P{L}a-zA-Z])|[^\P{L}a-zA-Z](?=[a-zA-Z])/gu;
const LONE_LETTER = /(?<![\p{L}\p{M}])[^\P{L}a-zA-Z](?![\p{L}\p{M}])/gu;

export const countOf = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** What is counted once for a text, whichever language it is held against. */
export class Reading {
  readonly lowerCase: string;
  readonly #characters = new Map<string, number>();
  readonly #costOfCase: number;
  readonly #costAsLatin: number;
  readonly #costAsOtherScript: number;

  constructor(
    readonly text: string,
    readonly encoding: string,
  ) {
    this.lowerCase = text.toLowerCase();
    // A row of one character, such as ••••, says no more than the character does.
    const condensed = text.replace(/(.)\1{2,}/gu, '$1');
    for (const character of condensed.match(BEYOND_ASCII) ?? [])
      this.#characters.set(character, (this.#characters.get(character) ?? 0) + 1);
    this.#costOfCase =
      countOf(condensed, CAPITAL_INSIDE_WORD) * COST.capitalInsideWord +
      countOf(condensed, WORD_IN_CAPITALS) * COST.wordInCapitals;
    this.#costAsLatin = countOf(condensed, ACCENT_AFTER_ACCENT) * COST.accentAfterAccent;
    this.#costAsOtherScript =
      countOf(condensed, MIXED_SCRIPTS) * COST.mixedScripts +
      countOf(condensed, LONE_LETTER) * COST.loneLetter;
  }

  surpriseIn(language: Language): number {
    let total = language.script === 'latin' ? this.#costAsLatin : this.#costAsOtherScript;
    for (const [character, count] of this.#characters) {
      const cost =
        language.script === 'ideographs'
          ? ideographCost(character, language, this.encoding)
          : letterCost(character, language);
      total += cost * count;
    }
    if (language.script === 'ideographs') return total;
    if (language.oddities) total += countOf(this.lowerCase, language.oddities) * COST.oddity;
    return total + this.#costOfCase;
  }
}

/** Frequencies fall by the same factor from each letter to the next, and add up to one. */
function letterCost(character: string, { letters }: Alphabet): number {
  const rank = Math.max(letters.indexOf(character), letters.indexOf(character.toLowerCase()));
  if (rank >= 0) {
    const step = FREQUENCY_SPAN / letters.length;
    return rank * step - Math.log(1 - Math.exp(-step));
  }
  if (USUAL_SYMBOL.test(character)) return COST.usualSymbol;
  return /\p{L}/u.test(character) ? COST.foreignLetter : COST.otherCharacter;
}

function isEveryday(character: string, encoding: string): boolean {
  const codes = EVERYDAY_CODES[encoding];
  const bytes = encode(character, encoding);
  if (!codes || bytes.length !== 2) return false;
  const code = bytes.readUInt16BE();
  return code >= codes.first && code <= codes.last && bytes.readUInt8(1) >= codes.trail;
}

function ideographCost(character: string, language: Ideographs, encoding: string): number {
  if (language.hasKana && /[ぁ-ヶー]/.test(character)) return COST.kana;
  if (encoding === 'shift_jis' && /[ｦ-ﾟ]/.test(character)) return COST.narrowKana;
  if (language.frequent.includes(character) || WIDE_SYMBOL.test(character))
    return COST.frequentIdeograph;
  return isEveryday(character, encoding) ? COST.everydayIdeograph : COST.rareIdeograph;
}
