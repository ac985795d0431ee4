/** Text up to its first NUL. Old files say nothing of their encoding: what is not UTF-8 is taken to be Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(text);
  } catch {
    return new TextDecoder('latin1').decode(text);
  }
}

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);
