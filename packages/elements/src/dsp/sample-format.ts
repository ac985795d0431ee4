import { Kind } from './kernels.js';

/** Signed, unsigned or float; then the bits; then little-endian or big-endian. */
export type SampleFormat = 's8' | 'u8' | `${'s' | 'u'}${16 | 24 | 32}${'le' | 'be'}` | `f${32 | 64}${'le' | 'be'}`;

export interface SampleLayout {
  readonly kind: Kind;
  readonly bytes: number;
  readonly float: boolean;
  readonly unsigned: boolean;
  readonly bigEndian: boolean;
  /** The largest value that it can hold, where -1 is the smallest. Floats can hold more, but should not. */
  readonly highest: number;
}

/** From the narrowest to the widest. Of two that hold the same, the more usual comes later. */
export const SAMPLE_FORMATS: readonly SampleFormat[] = [
  ...(['s8', 'u8'] as const),
  ...([16, 24, 32] as const).flatMap((bits) => [`u${bits}be`, `u${bits}le`, `s${bits}be`, `s${bits}le`] as const),
  ...(['f32be', 'f32le', 'f64be', 'f64le'] as const),
];

const LAYOUTS = new Map(
  SAMPLE_FORMATS.map((format): [SampleFormat, SampleLayout] => {
    const bits = Number.parseInt(format.slice(1), 10) as 8 | 16 | 24 | 32;
    const float = format.startsWith('f');
    const kind = float ? Kind[bits === 32 ? 'f32' : 'f64'] : Kind[`s${bits}`];
    const [unsigned, bigEndian] = [format.startsWith('u'), format.endsWith('be')];
    return [format, { kind, bytes: bits / 8, float, unsigned, bigEndian, highest: float ? 1 : 1 - 2 ** (1 - bits) }];
  }),
);

export const layoutOf = (format: SampleFormat): SampleLayout => LAYOUTS.get(format) as SampleLayout;

export function widestOf(formats: readonly SampleFormat[]): SampleFormat | undefined {
  return SAMPLE_FORMATS.findLast((format) => formats.includes(format));
}
