// Ways to read a flag's text that several options share.
import { misuse } from './checks';

export function number(text: string): number {
  const value = text.trim() ? Number(text) : NaN;
  if (!Number.isFinite(value)) throw misuse('Expected a number.');
  return value;
}

export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** Taking the last of two would drop the first without a word. */
export function once(text: string, earlier?: string): string {
  if (earlier !== undefined) throw misuse('It may be given only once.');
  return text;
}
