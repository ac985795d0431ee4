const strictUtf8 = new TextDecoder('utf-8', { fatal: true });

/** Text up to its first NUL. Old files say nothing of their encoding: what is not UTF-8 is taken to be Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  try {
    return strictUtf8.decode(text);
  } catch {
    return new TextDecoder('latin1').decode(text);
  }
}

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Bytes in base64. */
export function toBase64(bytes: Uint8Array): string {
  // Each step is a multiple of three bytes, so that only the last is padded.
  const step = 3 * 2048;
  let text = '';
  for (let at = 0; at < bytes.length; at += step) text += btoa(String.fromCharCode(...bytes.subarray(at, at + step)));
  return text;
}

/** The bytes that base64 stands for, or none if it is not base64. */
export function fromBase64(text: string): Uint8Array {
  try {
    const characters = atob(text);
    return new Uint8Array(characters.length).map((_, index) => characters.charCodeAt(index));
  } catch {
    return new Uint8Array(0);
  }
}
