import { DrumheadError, Time } from '@drumhead/core';
import type { RenderProgress } from '@drumhead/elements';

const REDRAW_MS = 80;
const METER_RANGE_DB = 60;

/** Names and tags are other people's text, and must not be able to steer the terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) =>
    JSON.stringify(character)
      .slice(1, -1)
      .replace(/\p{Cc}/u, '?'),
  );

/** `1:02.5`, or `1:01:02.5`. */
export function clockTime(time: Time, decimals = 1): string {
  const steps = Math.round(Time.asSeconds(time) * 10 ** decimals);
  const minutes = Math.floor(steps / 10 ** decimals / 60);
  const seconds = (steps / 10 ** decimals - 60 * minutes).toFixed(decimals).padStart(3 + decimals, '0');
  return minutes < 60
    ? `${minutes}:${seconds}`
    : `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}:${seconds}`;
}

const timesOf = (position: Time, total: Time | undefined) =>
  `${clockTime(position)}${total ? ` / ${clockTime(total)}` : ''}`;

/** Writes a result to standard output, and rejects if that fails. */
export const print = (text: string): Promise<void> =>
  new Promise((resolve, reject) =>
    process.stdout.write(`${text}\n`, (cause) =>
      cause ? reject(new Error(`Cannot write to standard output: ${cause.message}.`, { cause })) : resolve(),
    ),
  );

/** Standard error: warnings and errors always, and a progress bar if it is a terminal. */
export class Terminal {
  #drawnAt = -Infinity;

  get #due(): boolean {
    return process.stderr.isTTY && performance.now() - this.#drawnAt >= REDRAW_MS;
  }

  progress({ pass, rendered, total }: RenderProgress): void {
    if (!this.#due) return;
    const part = total ? Math.min(Number(rendered) / Number(total), 1) : undefined;
    const percent = part === undefined ? '' : ` ${String(Math.floor(100 * part)).padStart(3)}%  `;
    this.bar(part, `${percent}${timesOf(rendered, total)}${pass === 'measuring' ? '  measuring' : ''}`);
  }

  /** The position and the level of what is being played or recorded. */
  meter(position: Time, total: Time | undefined, peakDb: number, paused: boolean): void {
    const level = peakDb > -METER_RANGE_DB ? `${peakDb.toFixed(0).padStart(3)} dB` : '      ';
    this.bar(1 + peakDb / METER_RANGE_DB, ` ${paused ? 'paused' : level}  ${timesOf(position, total)}`);
  }

  /** Draws a bar that is filled to `part`, if that is known, and the figures after it. */
  bar(part: number | undefined, figures: string): void {
    if (!this.#due) return;
    const { columns } = process.stderr;
    this.#drawnAt = performance.now();
    const width = part === undefined ? 0 : Math.min(Math.max((columns || 80) - figures.length - 1, 0), 40);
    const filled = Math.round(width * Math.min(Math.max(part ?? 0, 0), 1));
    process.stderr.write(`\r${'█'.repeat(filled)}${'░'.repeat(width - filled)}${figures}\x1b[K`);
  }

  clear(): void {
    if (this.#drawnAt > -Infinity) process.stderr.write('\r\x1b[K');
    this.#drawnAt = -Infinity;
  }

  warn(message: string): void {
    this.say(`warning: ${message}`);
  }

  fail(error: unknown): void {
    const parts =
      error instanceof DrumheadError
        ? [error.problem, error.fix]
        : [error instanceof Error ? error.message : String(error)];
    this.say(parts.filter(Boolean).join(' '));
  }

  say(message: string): void {
    this.clear();
    process.stderr.write(`drumhead: ${message}\n`);
  }
}
