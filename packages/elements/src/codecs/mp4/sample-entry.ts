// How a track is coded, from an entry of its `stsd` box.

import { aacCoding } from '../aac/aac-coding.js';
import { alacCoding } from '../alac/alac-coding.js';
import { viewOf } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';
import { mpegCoding } from '../mp3/mpeg-coding.js';
import { opusCoding } from '../opus/opus-coding.js';
import { opusHeadOf } from '../opus/opus-head.js';
import { appleCoding } from '../tracks/apple-codings.js';
import { flacCoding, linearCoding, type Shape, waveCoding } from '../tracks/packet-codecs.js';
import { type Coding, unreadable } from '../tracks/track.js';
import { vorbisCoding } from '../vorbis/vorbis-coding.js';
import { type Box, findBox, uint } from './boxes.js';

const NOTHING = new Uint8Array(0);
const Descriptor = { stream: 3, decoder: 4, config: 5 } as const;
const OTHER_OBJECTS: Record<number, string> = { 165: 'AC-3', 166: 'E-AC-3', 169: 'DTS', 225: 'QCELP' };
const Lpcm = { float: 1, bigEndian: 2, signed: 4 } as const;

/** What follows the header of a descriptor with this tag. Its length comes seven bits at a time. */
function descriptorIn(bytes: Uint8Array, tag: number): Uint8Array {
  let [at, length] = [1, 0];
  do length = 128 * length + (bytes[at] & 127);
  while (bytes[at++] & 128 && at < 5);
  return bytes[0] === tag ? bytes.subarray(at, at + length) : NOTHING;
}

/** The codec that an MPEG-4 elementary stream descriptor names. */
export function describedCoding(descriptor: Uint8Array): Coding {
  const stream = descriptorIn(descriptor, Descriptor.stream);
  // After its id and its flags, it may name a stream that it depends on, a URL and a clock.
  let at = stream[2] & 0x80 ? 5 : 3;
  if (stream[2] & 0x40) at += 1 + stream[at];
  if (stream[2] & 0x20) at += 2;
  const decoder = descriptorIn(stream.subarray(at), Descriptor.decoder);
  const [object = 0x40] = decoder;
  const config = descriptorIn(decoder.subarray(13), Descriptor.config);
  if ([0x40, 0x66, 0x67, 0x68].includes(object)) return aacCoding(config);
  if (object === 0x69 || object === 0x6b) return mpegCoding(3);
  if (object === 0xdd) return vorbisCoding(config);
  return unreadable(OTHER_OBJECTS[object] ?? `MPEG-4 type ${object}`);
}

/** QuickTime has two longer forms of entry. `isoLayout` says that a version of 1 is MP4's, which is no longer. */
function readFields(entry: Uint8Array, isoLayout: boolean) {
  const version = isoLayout ? 0 : uint(entry, 8, 2);
  if (version === 2 && entry.length >= 64) {
    const sampleRate = Math.round(viewOf(entry).getFloat64(32));
    return { sampleRate, channels: uint(entry, 40), bits: uint(entry, 48), boxes: entry.subarray(64) };
  }
  const [channels, bits, sampleRate] = [16, 18, 24].map((at) => uint(entry, at, 2));
  return { sampleRate, channels, bits, boxes: entry.subarray(version === 1 ? 44 : 28) };
}

export function readSampleEntry(
  file: Decoding,
  { type, body }: Box,
  isoLayout: boolean,
  timescale: number,
): Shape & { readonly coding: Coding } {
  const { channels, bits, boxes, ...fields } = readFields(body, isoLayout);
  const child = (name: string) => findBox(boxes, name) ?? findBox(boxes, 'wave', name) ?? NOTHING;
  // The usual field has 16 bits, so for a higher rate it is zero, or has lost the highest.
  const fits = fields.sampleRate !== 0 && fields.sampleRate !== timescale % 2 ** 16;
  const shape = { channels, sampleRate: uint(child('srat'), 4) || (fits ? fields.sampleRate : timescale) };
  return { ...shape, coding: codingOf() };

  function codingOf(): Coding {
    switch (type) {
      case 'mp4a':
        return describedCoding(child('esds').subarray(4));
      case 'alac':
        return alacCoding(child('alac').subarray(4));
      case 'fLaC':
        return flacCoding(child('dfLa').subarray(8));
      case 'Opus': {
        const head = child('dOps');
        return opusCoding(
          opusHeadOf(head[1], { mapping: head.subarray(10), preSkip: uint(head, 2, 2), gain: uint(head, 8, 2) }),
        );
      }
      case 'raw ':
      case 'NONE':
        return linearCoding(shape, bits === 8 ? 'u' : 's', bits, false);
      case 'twos':
      case 'sowt':
        return linearCoding(shape, 's', bits, type === 'sowt');
      case 'in24':
      case 'in32':
      case 'fl32':
      case 'fl64':
        return linearCoding(shape, type[0] === 'f' ? 'f' : 's', Number(type.slice(2)), child('enda')[1] === 1);
      case 'ipcm':
      case 'fpcm':
        return linearCoding(shape, type[0] === 'f' ? 'f' : 's', uint(child('pcmC'), 5, 1), child('pcmC')[4] === 1);
      case 'lpcm': {
        const flags = uint(body, 52);
        const kind = flags & Lpcm.float ? 'f' : flags & Lpcm.signed ? 's' : 'u';
        return linearCoding(shape, kind, bits, !(flags & Lpcm.bigEndian));
      }
      default:
        return type.startsWith('ms') && child(type).length > 0
          ? waveCoding(file, child(type))
          : appleCoding(type, shape);
    }
  }
}
