// The format that a file's name or --format gives. A format goes by one of its extensions here.
import { extensionOfName, extensionsFor } from '../formats';
import type { Direction } from '../formats/format';
import { misuse } from '../options/checks';

export function chooseFormat(
  direction: Direction,
  database: string,
  file: string,
  given?: string,
): string {
  const known = extensionsFor(direction);
  const format = given ?? extensionOfName(file);
  if (format && known.includes(format)) return format;
  const advice = `give --format with one of ${known.join(', ')}`;
  if (format) throw misuse(`the format ${format} has no ${direction}; ${advice}`);
  if (extensionOfName(database)) throw misuse(`the database comes first, and then ${database}`);
  throw misuse(`the name ${file} does not tell the format; ${advice}`);
}
