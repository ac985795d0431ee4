import { OptionError, option } from '@drumhead/core';

const payloadRule = option.custom<ArrayBufferView>('bytes, as in handleBuffer(pad, { payload })', ArrayBuffer.isView);

/** The bytes of an array of samples, as a payload. They are shared, not copied. */
export function toBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function viewAs<Samples>(
  View: { new (buffer: ArrayBufferLike, offset: number, length: number): Samples; readonly BYTES_PER_ELEMENT: number },
  sampleFormat: string,
  payload: ArrayBufferView,
): Samples {
  const width = View.BYTES_PER_ELEMENT;
  const bytes = toBytes(payloadRule.check(payload, "A buffer's payload"));
  if (bytes.length % width !== 0) {
    throw new OptionError('PARTIAL_SAMPLE', {
      problem: `A payload of ${bytes.length} bytes is not a whole number of ${width}-byte samples.`,
      fix: `If it is not ${sampleFormat}, put an AudioConverter before this element. If it is cut anywhere, put a RawAudioParser.`,
    });
  }
  const { buffer, byteOffset } = bytes.byteOffset % width === 0 ? bytes : bytes.slice();
  return new View(buffer, byteOffset, bytes.length / width);
}

/** Views an `f32le` payload as samples, and converts nothing. They may be its own memory, so do not write to them. */
export function toFloat32(payload: ArrayBufferView): Float32Array {
  return viewAs<Float32Array>(Float32Array, 'f32le', payload);
}

/** Views an `s16le` payload as samples, and converts nothing. They may be its own memory, so do not write to them. */
export function toInt16(payload: ArrayBufferView): Int16Array {
  return viewAs<Int16Array>(Int16Array, 's16le', payload);
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

const NOTHING = new Uint8Array(0);

/** Regroups bytes that are cut anywhere into whole units, such as frames. It copies a unit that straddles, and keeps nothing else. */
export class Aligner {
  readonly #unitBytes: number;
  #partial: Uint8Array = NOTHING;

  constructor(unitBytes: number) {
    this.#unitBytes = unitBytes;
  }

  /** The start of a unit that is waiting for its end. */
  get partial(): Uint8Array {
    return this.#partial;
  }

  /** Returns up to two runs of whole units. */
  push(bytes: Uint8Array): Uint8Array[] {
    const runs: Uint8Array[] = [];
    let rest = bytes;
    if (this.#partial.length > 0) {
      rest = bytes.subarray(this.#unitBytes - this.#partial.length);
      this.#partial = joinBytes([this.#partial, bytes.subarray(0, bytes.length - rest.length)]);
      if (this.#partial.length < this.#unitBytes) return runs;
      runs.push(this.#partial);
    }
    const whole = rest.length - (rest.length % this.#unitBytes);
    if (whole > 0) runs.push(whole === rest.length ? rest : rest.subarray(0, whole));
    this.#partial = whole === rest.length ? NOTHING : new Uint8Array(rest.subarray(whole));
    return runs;
  }

  clear(): void {
    this.#partial = NOTHING;
  }
}

/** Gathers copies of bytes in one piece of memory, which grows as needed. */
export class Gatherer {
  length = 0;
  #memory: Uint8Array;

  constructor(memory: Uint8Array = new Uint8Array(0)) {
    this.#memory = memory;
  }

  /** Returns the copy. */
  add(bytes: Uint8Array): Uint8Array {
    if (this.length + bytes.length > this.#memory.length) {
      const gathered = this.#memory.subarray(0, this.length);
      this.#memory = new Uint8Array(2 * this.length + bytes.length);
      this.#memory.set(gathered);
    }
    this.#memory.set(bytes, this.length);
    this.length += bytes.length;
    return this.#memory.subarray(this.length - bytes.length, this.length);
  }

  /** All that it has gathered, which the next `add` overwrites. */
  take(): Uint8Array {
    const gathered = this.#memory.subarray(0, this.length);
    this.length = 0;
    return gathered;
  }
}
