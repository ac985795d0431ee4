import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { destinationOf } from '../confine.js';
import { failureOf, quoted, refusal } from '../errors.js';
import { checkJob, type Job } from './job.js';

const MOST_PROBLEMS_SHOWN = 50;

/** A job, and where it stands in its file. */
export interface ListedJob extends Job {
  readonly line: number;
  /** Where its output really lies. */
  readonly destination: string;
}

/** JSON starts with an ASCII character, so UTF-16 shows even without its mark. */
function decode(bytes: Uint8Array): string {
  const [a, b] = bytes;
  const encoding = a === 0xff || (a > 0 && b === 0) ? 'utf-16le' : a === 0xfe || a === 0 ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

const STRING = String.raw`"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"`;
const COMMENT = String.raw`//[^\r\n]*|/\*[^]*?\*/`;
const TRAILING_COMMA = String.raw`,(?=[ \t]*[\]}])`;

/** Puts spaces in the place of what matches outside strings, so that every line and column keeps its number. */
const blanked = (text: string, pattern: string): string =>
  text.replace(new RegExp(`${STRING}|${pattern}`, 'g'), (found) =>
    found.startsWith('"') ? found : found.replace(/[^\r\n]/g, ' '),
  );

const linesOf = (bytes: Uint8Array): string[] =>
  blanked(blanked(decode(bytes), COMMENT), TRAILING_COMMA).split(/\r\n?|\n/);

/** What most likely mends a line that is not JSON. */
function hintFor(text: string): string {
  if (/\\[^"\\/u]/.test(text)) return 'Write / or \\\\ between folders.';
  const words = text.replace(new RegExp(STRING, 'g'), '').match(/\b[a-z]\w*/gi);
  const stray = words?.find((word) => !['true', 'false', 'null'].includes(word));
  if (stray && text.startsWith('{')) return `It has the word ${stray} outside double quotes.`;
  return 'Each job is one JSON object on one line.';
}

function parse(text: string): unknown {
  if (text.includes('\ufffd') || text.includes('\0')) throw new Error('it is not UTF-8 text. Save the file in UTF-8.');
  try {
    return JSON.parse(text);
  } catch (error) {
    const column = /position (\d+)/.exec(failureOf(error).message)?.[1];
    throw new Error(`it is not valid JSON${column ? `, at column ${Number(column) + 1}` : ''}. ${hintFor(text)}`);
  }
}

/** Rejects with every line that is wrong. */
export async function readJobs(path: string): Promise<ListedJob[]> {
  const bytes = await readFile(path).catch(({ code }) => {
    throw refusal(
      code === 'ENOENT' ? 'FILE_NOT_FOUND' : 'FILE_FAILED',
      `Cannot read ${quoted(path)}: ${code === 'ENOENT' ? 'there is no such file' : code}.`,
    );
  });
  const [folder, jobs, problems] = [resolve(dirname(path)), new Map<string, ListedJob>(), [] as string[]];
  const itself = await destinationOf(resolve(path));
  const lines = linesOf(bytes);
  if (/^\s*\[\s*\{/.test(lines.join('')))
    throw refusal(
      'INVALID_JOB',
      `${quoted(path)} is a JSON array. Write each job on one line, with no brackets around the jobs or commas between them.`,
    );
  // Files that have been joined may each have brought a byte-order mark, which `trim` takes too.
  for (const [index, text] of lines.entries()) {
    if (text.trim() === '') continue;
    try {
      const spec = checkJob(parse(text.trim()));
      const destination = await destinationOf(resolve(folder, spec.output));
      const rival = jobs.get(destination);
      if (rival) throw new Error(`its output ${quoted(spec.output)} is also that of line ${rival.line}.`);
      if (destination === itself) throw new Error('its output is the jobs file.');
      jobs.set(destination, { folder, spec, line: index + 1, destination });
    } catch (error) {
      problems.push(`line ${index + 1}: ${failureOf(error).message}`);
    }
  }
  if (problems.length === 0) return [...jobs.values()];
  const more = problems.length > MOST_PROBLEMS_SHOWN ? [`and ${problems.length - MOST_PROBLEMS_SHOWN} more`] : [];
  const list = [...problems.slice(0, MOST_PROBLEMS_SHOWN), ...more].join('\n  ');
  throw refusal(
    'INVALID_JOB',
    problems.length > 1 ? `${quoted(path)} has ${problems.length} bad lines:\n  ${list}` : `${quoted(path)}, ${list}`,
  );
}
