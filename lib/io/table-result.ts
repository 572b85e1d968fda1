// What the native side reports of an import into a table, as the caller gets it.
import type { PartReport } from '../native';
import type { TableResult, Value } from '../types';

function narrow(value: Value): Value {
  const isSmall = typeof value === 'bigint' && Number.isSafeInteger(Number(value));
  return isSmall ? Number(value) : value;
}

export function tableFacts(
  { columns, created, preview }: PartReport,
  isDryRun = false,
): Pick<TableResult, 'columns' | 'created' | 'preview'> {
  if (!isDryRun) return { columns, created };
  const named = (row: Value[]): Record<string, Value> =>
    Object.fromEntries(
      columns.flatMap(({ name }, i) => (i in row ? [[name, narrow(row[i] as Value)]] : [])),
    );
  return { columns, created, preview: preview.map(named) };
}
