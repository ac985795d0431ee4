import { writeFileSync } from 'node:fs';
import { Time } from '@drumhead/core';
import { probe, render } from '@drumhead/elements';
import { join } from './files.js';

/** A PNG file of one pixel. */
export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);

export const sevenBits = (value) => Uint8Array.of(21, 14, 7, 0).map((shift) => (value >> shift) & 127);

/** An ID3v2.4 frame. One of under 128 bytes is a frame of version 2.3 too. */
export const frame = (id, body, flags = 0) => join(id, sevenBits(join(body).length), Uint8Array.of(0, flags), body);

export function id3(version, frames, flags = 0) {
  const body = join(frames);
  return join('ID3', Uint8Array.of(version, 0, flags), sevenBits(body.length), body);
}

/** Chapters from rows of a title, a start and an end in seconds. */
export const chaptersFrom = (rows) =>
  rows.map(([title, start, end]) => ({ title, start: Time.seconds(start), end: Time.seconds(end) }));

/** The same rows again, to the nearest 10 ms. */
export const rowsOf = ({ chapters }) =>
  chapters.map(({ title, start, end }) => [title, ...[start, end].map((time) => +Time.asSeconds(time).toFixed(2))]);

/** Renders a timeline, and gives what `probe` finds in the output, with the warnings of the render. */
export async function rendered(timeline, output, options = {}) {
  const warnings = [];
  await render(timeline, { output, logger: { warn: (message) => warnings.push(message) }, ...options });
  return { ...(await probe(output)), warnings };
}

export function saved(path, ...parts) {
  writeFileSync(path, join(...parts));
  return path;
}
