// Views, each after those that it reads.
import { translateView, Untranslatable } from '../expressions';
import type { Relation, View } from '../model';
import { placeholderOf, quoteName } from '../names';
import { distinctNames } from './namespace';
import { attempt, groupBy, leaveOut, remains, titleOf, type Plan } from './plan';

type Translated = ReturnType<typeof translateView> & { view: View };

function create(plan: Plan, { view, sql, columnNames }: Translated): void {
  const { session } = plan;
  const title = titleOf(session, view);
  const names = distinctNames(columnNames);
  names.forEach((name, at) => {
    if (name === columnNames[at]) return;
    const message = `the column ${columnNames[at]} of ${title} is named ${name}, because another column's name differs only in case`;
    session.warn('OBJECT_RENAMED', view.line, message);
  });
  if (view.isMaterialized) {
    const message = `the materialized view ${title} is a plain view, which always shows the present rows`;
    session.warn('OBJECT_CHANGED', view.line, message);
  }
  const head = `CREATE VIEW ${placeholderOf(view)} (${names.map(quoteName).join(', ')})`;
  plan.after.push({ sql: `${head} AS\n${sql}`, line: view.line });
}

function translateAll({ session }: Plan): Translated[] {
  return session.catalog.views.flatMap((view) => {
    const found = attempt(() => {
      const translated = translateView(session, view);
      const gone = translated.uses.find((used) => !remains(used));
      if (gone) throw new Untranslatable(`it reads ${gone.name}, which is gone at the end`);
      return translated;
    });
    if (!(found instanceof Untranslatable)) return [{ ...found, view }];
    leaveOut(session, view.line, `the view ${titleOf(session, view)}`, found.message);
    return [];
  });
}

export function planViews(plan: Plan): void {
  const { session } = plan;
  const waiting = translateAll(plan).map((translated) => ({
    translated,
    awaited: new Set<Relation>(translated.uses.filter(({ kind }) => kind === 'view')),
  }));
  const needs = waiting.flatMap((reader) => [...reader.awaited].map((used) => ({ reader, used })));
  const readers = groupBy(needs, ({ used }) => used);

  // The list grows while it is walked.
  const ready = waiting.filter(({ awaited }) => awaited.size === 0);
  for (const { translated } of ready) {
    create(plan, translated);
    for (const { reader } of readers.get(translated.view) ?? []) {
      reader.awaited.delete(translated.view);
      if (reader.awaited.size === 0) ready.push(reader);
    }
  }
  for (const { translated, awaited } of waiting) {
    const [missing] = awaited;
    if (!missing) continue;
    const { view } = translated;
    const reason = `it reads the view ${titleOf(session, missing)}, which was left out`;
    leaveOut(session, view.line, `the view ${titleOf(session, view)}`, reason);
  }
}
