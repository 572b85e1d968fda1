// Compression's share of Node's thread pool, which also serves node-sqlite3, files and DNS.
import { availableParallelism } from 'node:os';

/** libuv's own default. */
const DEFAULT_POOL_THREADS = 4;

let running = 0;
const waiting: (() => void)[] = [];

/** One more than the cores, so that none idles between two tasks, but never the whole pool. */
function countShare(): number {
  const stated = process.env.UV_THREADPOOL_SIZE;
  const threads = stated === undefined ? DEFAULT_POOL_THREADS : Number.parseInt(stated, 10) || 1;
  return Math.max(1, Math.min(availableParallelism() + 1, threads - 1));
}

/** How many tasks run at once, for all exports together. */
export const POOL_SHARE = countShare();

/** Runs `task`, which keeps one thread busy, in its turn. */
export async function inPoolShare<T>(task: () => Promise<T>): Promise<T> {
  if (running < POOL_SHARE) running++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await task();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}
