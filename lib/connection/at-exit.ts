const pending = new Set<() => void>();
const runAll = (): void => pending.forEach((action) => action());

/** Runs `action` if the process exits before the returned function is called. */
export function atExit(action: () => void): () => void {
  // One listener serves any number of jobs.
  if (pending.size === 0) process.on('exit', runAll);
  pending.add(action);
  return () => {
    if (pending.delete(action) && pending.size === 0) process.off('exit', runAll);
  };
}
