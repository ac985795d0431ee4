import { type AcceptedFormats, formatOf, option } from '@drumhead/core';

/** Bare Opus packets, one in each buffer, as WebRTC and Discord carry them. */
export interface OpusPackets {
  readonly type: 'opus';
  readonly channels: 1 | 2;
}

/** Accepts bare Opus packets. */
export function opusPackets(): AcceptedFormats<OpusPackets> {
  return formatOf<OpusPackets>('opus', {}, ({ type }) =>
    type === 'rawAudio' ? 'Put an OpusEncoder between them.' : 'For a file, use a Decoder.',
  );
}

export const opusChannelsRule = option.oneOf([1, 2]).optional();
