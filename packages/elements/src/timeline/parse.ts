// Reads JSON as editors save it and people type it: in UTF-8 or UTF-16, with comments and trailing commas, and with
// paths pasted from Windows, whose backslashes are not escapes.

import { type ParseErrorCode, printParseErrorCode, visit } from 'jsonc-parser';
import { looksLikeAudio } from '../codecs/recognise.js';
import { TimelineError, type TimelineProblem } from '../errors.js';
import { DEEPEST_GROUPS, placeOf } from './check.js';

/** A group takes an object and a list, and the innermost clip may hold one more object. */
const DEEPEST_VALUES = 2 * DEEPEST_GROUPS + 8;

function decodeText(bytes: Uint8Array, source: string): string {
  // JSON starts with an ASCII character, so UTF-16 shows even without its mark.
  const [a, b] = bytes;
  const encoding =
    (a === 0xff && b === 0xfe) || (a > 0 && b === 0)
      ? 'utf-16le'
      : (a === 0xfe && b === 0xff) || a === 0
        ? 'utf-16be'
        : 'utf-8';
  const refuse = (line: number, message: string) =>
    new TimelineError('INVALID_TIMELINE', source, [{ place: `line ${line}`, message }]);
  if (looksLikeAudio(bytes))
    throw refuse(1, 'it is audio, not a timeline. Use convert, or name it as the file of a clip.');
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const [before] = new TextDecoder(encoding).decode(bytes).split('\ufffd', 1);
    throw refuse(before.split('\n').length, `it is not ${encoding.toUpperCase()} text. Save it as JSON in UTF-8.`);
  }
  if (text.slice(0, 4).includes('\0')) throw refuse(1, 'it is not UTF-8 or UTF-16 text. Save it as JSON in UTF-8.');
  return text.replace(/^\ufeff+/, '');
}

/** Only the escapes that a program would write in a path count as such, so that `drums\tom.wav` has no tab in it. */
const pathIn = (literal: string): string =>
  literal
    .slice(1, -1)
    .replace(/\\(["\\/]|u[\da-fA-F]{4})/g, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : code,
    );

function explain(code: ParseErrorCode, text: string, offset: number, length: number): string {
  const found = text.slice(offset, offset + Math.min(length, 30));
  if (/[“”„‘’']/.test(found[0] ?? '')) return 'JSON needs straight double quotes.';
  if (/^[\u00a0\u200b]/.test(found)) return 'there is a non-breaking or invisible space here. Type a plain one.';
  if (/\d,$/.test(text.slice(Math.max(offset - 2, 0), offset)) && /^\d/.test(found))
    return 'a number has a comma in it. Write a point.';
  const what = printParseErrorCode(code)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  return `${what}${found ? `, at ${JSON.stringify(found)}` : ', at the end of the file'}.`;
}

/** Returns the value, and the problems that the value alone would not show. */
export function parseTimelineText(bytes: Uint8Array, source: string): { value: unknown; problems: TimelineProblem[] } {
  const text = decodeText(bytes, source);
  const problems: TimelineProblem[] = [];
  const top: unknown[] = [];
  const open: object[] = [top];
  let key = '';
  const refuse = (offset: number, message: string) => {
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    return new TimelineError('INVALID_TIMELINE', source, [
      { place: `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`, message },
    ]);
  };
  const add = (value: unknown) => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else if (key === '__proto__') Object.defineProperty(parent, key, { value, enumerable: true, configurable: true });
    else Reflect.set(parent, key, value);
  };
  const begin = (container: object, offset: number) => {
    if (open.length > DEEPEST_VALUES) throw refuse(offset, `groups can be nested at most ${DEEPEST_GROUPS} deep.`);
    add(container);
    open.push(container);
  };
  const end = () => void open.pop();

  visit(
    text,
    {
      onObjectBegin: (offset) => begin({}, offset),
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(name, _offset, _length, _line, _column, path) {
        key = name;
        if (Object.hasOwn(open[open.length - 1], name))
          problems.push({ place: [...path(), name].reduce<string>(placeOf, ''), message: 'is given twice.' });
      },
      onLiteralValue: (value, offset, length) =>
        add(key === 'file' && typeof value === 'string' ? pathIn(text.slice(offset, offset + length)) : value),
      onError(code, offset, length) {
        if (key === 'file' && /^Invalid(Escape|Unicode)/.test(printParseErrorCode(code))) return;
        throw refuse(offset, explain(code, text, offset, length));
      },
    },
    { allowTrailingComma: true },
  );
  return { value: top[0], problems };
}
