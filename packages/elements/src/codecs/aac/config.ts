// The AudioSpecificConfig, which is AAC's header.

/** By the index that headers give. */
export const AAC_RATES = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000, 7350,
];
export const LOW_COMPLEXITY = 2;

/** The AudioSpecificConfig of a stream whose container only gives these three numbers. */
export const aacConfig = (objectType: number, rateIndex: number, channelCode: number): Uint8Array =>
  Uint8Array.of((objectType << 3) | (rateIndex >> 1), (rateIndex << 7) | (channelCode << 3));

export const objectTypeOf = (config: Uint8Array): number =>
  config[0] >> 3 === 31 ? 32 + ((config[0] & 7) << 3) + (config[1] >> 5) : config[0] >> 3;

/** The three numbers, from the header of an ADTS frame. */
export const configOfAdts = (frame: Uint8Array): Uint8Array =>
  aacConfig((frame[2] >> 6) + 1, (frame[2] >> 2) & 15, ((frame[2] & 1) << 2) | (frame[3] >> 6));

/** AAC-LC in packets of 1,024 frames, at one of the listed rates and in one of the seven listed layouts. */
export interface PlainConfig {
  readonly rateIndex: number;
  readonly layout: number;
}

/** These bytes may follow the three numbers, and say that it is not HE-AAC. */
const NO_SBR = [0x56, 0xe5, 0];

/** Undefined for any other kind of stream. */
export function readPlainConfig(config: Uint8Array): PlainConfig | undefined {
  const [rateIndex, layout, flags] = [((config[0] & 7) << 1) | (config[1] >> 7), (config[1] >> 3) & 15, config[1] & 7];
  const rest = config.subarray(2);
  const addsNothing = rest.every((byte) => byte === 0) || NO_SBR.every((byte, at) => rest[at] === byte);
  const isListed = rateIndex < AAC_RATES.length && layout >= 1 && layout <= 7;
  return objectTypeOf(config) === LOW_COMPLEXITY && isListed && flags === 0 && addsNothing
    ? { rateIndex, layout }
    : undefined;
}
