import { Readable } from 'node:stream';
import { RewriteBytes } from '@drumhead/core';
import { Decoder, probe, toFloat32 } from '@drumhead/elements';
import { runElement } from '@drumhead/testing';
import { expect } from 'vitest';
import { cut } from './signals.js';

export function number(value, width, order = 'le') {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt(value));
  return order === 'le' ? bytes.subarray(0, width) : bytes.subarray(0, width).reverse();
}

export const join = (...parts) => Buffer.concat(parts.flat().map((part) => Buffer.from(part, 'latin1')));

/** A RIFF or IFF chunk. It may claim another size than it has, or lack its padding. */
export function chunk(id, body, { size, order, padded = true } = {}) {
  const bytes = join(body);
  return join(id, number(size ?? bytes.length, 4, order), bytes, padded && bytes.length % 2 ? '\0' : '');
}

export function fmt({
  tag = 1,
  channels = 1,
  rate = 8000,
  bits = 16,
  block = channels * Math.ceil(bits / 8),
  extra = [],
  order,
} = {}) {
  const fields = [
    [tag, 2],
    [channels, 2],
    [rate, 4],
    [rate * block, 4],
    [block, 2],
    [bits, 2],
  ];
  return chunk('fmt ', [...fields.map(([value, width]) => number(value, width, order)), ...extra], { order });
}

export const wav = (chunks, { id = 'RIFF', ...options } = {}) =>
  chunk(id, ['WAVE', ...chunks], { padded: false, ...options });

/** Decodes bytes, as a file of known size unless `piped`. */
export function decode(bytes, { size = 65_536, piped = false, ...options } = {}) {
  const streamFormat = { type: 'remoteStream', origin: 'take.bin', ...(!piped && { totalBytes: bytes.length }) };
  return runElement(new Decoder(options), { streamFormat, input: cut(bytes, size) });
}

export const describeBytes = (bytes) => probe(Readable.from(cut(bytes, 4096)));

/** The file that an encoder makes, with what it writes again at the end unless it is `piped`. */
export async function encodeFile(encoder, stream, { piped = false } = {}) {
  const { payload, log, warnings } = await runElement(encoder, stream);
  let bytes = Buffer.from(payload);
  for (const { event } of piped ? [] : log.filter((entry) => entry.event && RewriteBytes.is(entry.event))) {
    bytes = join(bytes.subarray(0, event.position), event.bytes, bytes.subarray(event.position + event.bytes.length));
  }
  return { bytes, warnings };
}

export const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** The floats of a file, which must decode with no warning. */
export async function samplesOf(bytes, options) {
  const decoded = await decode(bytes, options);
  expect(codes(decoded)).toEqual([]);
  return toFloat32(decoded.payload);
}
