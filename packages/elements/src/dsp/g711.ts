// ITU-T G.711: a sign, three bits of exponent and four of mantissa, on the scale of 16-bit samples.

/** The two kinds of telephone audio, with one byte for each sample. */
export type Companding = 'mulaw' | 'alaw';

export const COMPANDINGS: readonly Companding[] = ['mulaw', 'alaw'];

const MULAW_BIAS = 132;

const EXPAND: Record<Companding, (code: number) => number> = {
  mulaw(code) {
    const magnitude = ((((~code & 15) << 3) + MULAW_BIAS) << ((~code >> 4) & 7)) - MULAW_BIAS;
    return code & 128 ? magnitude : -magnitude;
  },
  alaw(code) {
    const [exponent, mantissa] = [((code ^ 0x55) >> 4) & 7, (code ^ 0x55) & 15];
    const magnitude = exponent === 0 ? (mantissa << 4) + 8 : ((mantissa << 4) + 264) << (exponent - 1);
    return code & 128 ? magnitude : -magnitude;
  },
};

const COMPRESS: Record<Companding, (sample: number) => number> = {
  mulaw(sample) {
    const biased = Math.min(Math.abs(sample) + MULAW_BIAS, 32_767);
    const exponent = 24 - Math.clz32(biased);
    return ~((sample < 0 ? 128 : 0) | (exponent << 4) | ((biased >> (exponent + 3)) & 15));
  },
  alaw(sample) {
    const magnitude = sample < 0 ? ~sample : sample;
    const exponent = Math.max(24 - Math.clz32(magnitude), 0);
    return ((sample < 0 ? 0 : 128) | (exponent << 4) | ((magnitude >> (Math.max(exponent, 1) + 3)) & 15)) ^ 0x55;
  },
};

export function expand(codes: Uint8Array, law: Companding): Int16Array {
  const [samples, expandOne] = [new Int16Array(codes.length), EXPAND[law]];
  for (let index = 0; index < codes.length; index++) samples[index] = expandOne(codes[index]);
  return samples;
}

export function compress(samples: Int16Array, law: Companding): Uint8Array {
  const [codes, compressOne] = [new Uint8Array(samples.length), COMPRESS[law]];
  for (let index = 0; index < samples.length; index++) codes[index] = compressOne(samples[index]);
  return codes;
}
