// The two kinds of 4-bit ADPCM that WAV files hold. Each block starts afresh, so blocks decode on their own.

const IMA_STEPS = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
  130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
  1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484,
  7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];
const MS_ADAPTATION = [230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230];
/** Pairs of weights for the last two samples, where a file gives none of its own. */
export const MS_PREDICTORS = [256, 0, 512, -256, 0, 0, 192, 64, 240, 0, 460, -208, 392, -232];

const within = (value: number, lowest: number, highest: number) => Math.min(Math.max(value, lowest), highest);
const int16At = (block: Uint8Array, at: number) => ((block[at] | (block[at + 1] << 8)) << 16) >> 16;

export const imaFrames = (bytes: number, channels: number): number =>
  bytes < 4 * channels ? 0 : 1 + 8 * (Math.floor(bytes / (4 * channels)) - 1);

export const msFrames = (bytes: number, channels: number): number =>
  bytes < 7 * channels ? 0 : 2 + Math.floor((2 * (bytes - 7 * channels)) / channels);

/** A header of four bytes for each channel, and then each channel in turn with four bytes of eight samples. */
export function decodeIma(block: Uint8Array, channels: number): Int16Array {
  const frames = imaFrames(block.length, channels);
  const samples = new Int16Array(frames * channels);
  for (let channel = 0; channel < channels && frames > 0; channel++) {
    let sample = int16At(block, 4 * channel);
    let index = Math.min(block[4 * channel + 2], 88);
    samples[channel] = sample;
    for (let coded = 0; coded < frames - 1; coded++) {
      const byte = block[4 * (channels * (1 + (coded >> 3)) + channel) + ((coded & 7) >> 1)];
      const code = coded & 1 ? byte >> 4 : byte & 15;
      const step = IMA_STEPS[index];
      const change = (step >> 3) + (code & 4 ? step : 0) + (code & 2 ? step >> 1 : 0) + (code & 1 ? step >> 2 : 0);
      sample = within(code & 8 ? sample - change : sample + change, -32_768, 32_767);
      index = within(index + (code & 4 ? 2 + 2 * (code & 3) : -1), 0, 88);
      samples[(coded + 1) * channels + channel] = sample;
    }
  }
  return samples;
}

/** Four fields, each for all channels: the predictor, the step, the second sample and the first. Then the codes. */
export function decodeMs(block: Uint8Array, channels: number, predictors: readonly number[]): Int16Array {
  const frames = msFrames(block.length, channels);
  const samples = new Int16Array(frames * channels);
  for (let channel = 0; channel < channels && frames > 0; channel++) {
    const [lastWeight = 0, earlierWeight = 0] = predictors.slice(2 * block[channel]);
    let step = int16At(block, channels + 2 * channel);
    samples[channels + channel] = int16At(block, 3 * channels + 2 * channel);
    samples[channel] = int16At(block, 5 * channels + 2 * channel);
    for (let at = 2 * channels + channel; at < samples.length; at += channels) {
      const coded = at - 2 * channels;
      const code = (block[7 * channels + (coded >> 1)] >> (coded & 1 ? 0 : 4)) & 15;
      const predicted = (samples[at - channels] * lastWeight + samples[at - 2 * channels] * earlierWeight) >> 8;
      samples[at] = within(predicted + (code & 8 ? code - 16 : code) * step, -32_768, 32_767);
      step = within(Math.floor((MS_ADAPTATION[code] * step) / 256), 16, 2 ** 21);
    }
  }
  return samples;
}
