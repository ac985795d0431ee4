const MOST_BYTES = 16;
const MOST_ITEMS = 12;

/** Writes a value for a failure message, showing the bytes of payloads. */
export function describe(value: unknown, depth = 4): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return String(value).replace(/\s+/g, ' ').slice(0, 120);
  if (typeof value !== 'object' || value === null || value instanceof RegExp) return String(value);
  if (value instanceof Error) return `${value.name}: ${value.message}`;
  if (value instanceof Uint8Array) {
    const hex = [...value.subarray(0, MOST_BYTES)].map((byte) => byte.toString(16).padStart(2, '0')).join(' ');
    return value.length > MOST_BYTES ? `<${hex} … ${value.length} bytes>` : `<${hex}>`;
  }
  if (depth === 0) return '…';
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  const entries = isList
    ? Array.from(value as ArrayLike<unknown>, (item) => ['', item] as const)
    : Object.entries(value);
  const shown = entries.slice(0, MOST_ITEMS).map(([key, field]) => `${key && `${key}: `}${describe(field, depth - 1)}`);
  const body = [...shown, ...(entries.length > MOST_ITEMS ? ['…'] : [])].join(', ');
  return isList ? `[${body}]` : `{ ${body} }`;
}

/** A test's expectation was not met. Every test runner shows it as a failure. */
export class AssertionError extends Error {
  override readonly name = 'AssertionError';
}
