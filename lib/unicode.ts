import { primaryBinary } from './binary';

/**
 * The version of the ICU that `load(db, { unicode: true })` uses, or null if there is none.
 *
 * @example
 * icuVersion(); // '78.2'
 */
export const icuVersion = (): string | null => primaryBinary().addon.icuVersion();
