// How a translation gives up.
import { ImpexpError, reasonOf } from '../../errors';

/** Its message completes "it was left out, because …". */
export class Untranslatable extends Error {}

/** `what` completes "it uses …". */
export function unsupported(what: string): Untranslatable {
  return new Untranslatable(`it uses ${what}, which has no sure equal in SQLite`);
}

export const tooDeep = (): Untranslatable => new Untranslatable('it is nested too deeply');

/** Syntax, a type or a constant that is not understood only stops this one translation. */
export function guarded<Result>(translate: () => Result): Result {
  try {
    return translate();
  } catch (error) {
    if (!(error instanceof ImpexpError)) throw error;
    throw new Untranslatable(`it has a form that is not translated (${reasonOf(error)})`);
  }
}
