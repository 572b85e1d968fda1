// All that goes to standard error: the progress bar, warnings, the summary and errors.
import { SingleBar } from 'cli-progress';
import type { Option } from 'commander';
import type { Progress } from '../types';
import { count, printable, size, withFlags, withoutSystemCall } from './messages';
import type { Failure, Success } from './request';

const EXIT_FAILURE = 1;
export const EXIT_MISUSE = 2;

const BAR_WIDTH = 30;

function describe({ rows, bytes, totalBytes }: Progress): string {
  const done = `${count(rows, 'row')}, ${size(bytes)}`;
  // An export does not know its size until it is over.
  if (!totalBytes) return done;
  const share = Math.min(1, bytes / totalBytes);
  const bar = '='.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH);
  return `[${bar}] ${Math.floor(share * 100)}% ${done} of ${size(totalBytes)}`;
}

export class Terminal {
  #bar?: SingleBar;
  #showsProgress: boolean;

  constructor(
    private readonly flags: readonly Option[],
    private readonly wants: { quiet: boolean; progress: boolean },
  ) {
    this.#showsProgress = wants.progress && !wants.quiet && process.stderr.isTTY;
  }

  progress(progress: Progress): void {
    if (!this.#showsProgress) return;
    const payload = { text: describe(progress) };
    if (this.#bar) return this.#bar.update(payload);
    // With linewrap the bar changes no mode of the terminal, which a kill would leave changed.
    this.#bar = new SingleBar({ format: '{text}', clearOnComplete: true, linewrap: true });
    this.#bar.start(1, 0, payload);
  }

  endProgress(): void {
    this.#bar?.stop();
    this.#bar = undefined;
    this.#showsProgress = false;
  }

  say(message: string): void {
    this.endProgress();
    process.stderr.write(`${printable(message)}\n`);
  }

  succeed({ summary, warnings, details = [], output }: Success): void {
    this.endProgress();
    // The reader may have left, as `head` does.
    if (output) process.stdout.on('error', () => {}).write(output);
    for (const { file, line, message } of warnings) {
      const place = [file, line && `line ${line}`].filter(Boolean).join(', ');
      this.say(`warning: ${place && `${place}: `}${withFlags(message, this.flags)}`);
    }
    if (this.wants.quiet) return;
    for (const detail of details) this.say(detail);
    this.say(`${summary} in ${process.uptime().toFixed(1)} s`);
  }

  /** Returns the exit code. */
  fail({ code, message, isClosedPipe }: Failure): number {
    this.endProgress();
    if (isClosedPipe) return 0;
    const advice = code === 'BUSY' ? '; --busy-timeout waits longer for other programs' : '';
    this.say(`error: ${withFlags(withoutSystemCall(message), this.flags)}${advice}`);
    return code === 'INVALID_ARGUMENT' ? EXIT_MISUSE : EXIT_FAILURE;
  }
}
