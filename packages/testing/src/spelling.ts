import { closestName } from '@drumhead/core';

const MOST_LISTED = 20;
const SHORTEST_WORD = 4;

/** Offers the known name that is closest to a wrong one, or else lists them. `plural` is a noun such as `'pads'`. */
export function suggest(given: string, known: readonly string[], plural: string): string {
  const near = closestName(given, known);
  return near ? `Did you mean "${near}"?` : `Its ${plural} are: ${known.slice(0, MOST_LISTED).join(', ') || 'none'}.`;
}

const wordsOf = (name: string) => name.match(/[A-Z]?[a-z]+|[^a-z]/g) ?? [];

/** Whether taking one letter from the inside of `longer` gives `shorter`. */
const lacksInnerLetter = (shorter: string, longer: string) =>
  [...longer.slice(1, -1)].some((_, at) => longer.slice(0, at + 1) + longer.slice(at + 2) === shorter);

const hasSwappedLetters = (a: string, b: string) =>
  [...a.slice(1)].some((next, at) => a.slice(0, at) + next + a[at] + a.slice(at + 2) === b);

/**
 * Whether a name is almost surely a slip for a known one: one word of four or more letters is in another case, has two
 * letters swapped, or has one inner letter too few or too many. This is far stricter than `closestName`, because names
 * such as `sink2`, `sinkB` and `sinks` are often chosen on purpose beside `sink`.
 */
export function isMisspelling(given: string, known: string): boolean {
  const [typed, meant] = [wordsOf(given), wordsOf(known)];
  const differing = meant.flatMap((word, at) => (word === typed[at] ? [] : [at]));
  if (typed.length !== meant.length || differing.length !== 1) return false;
  const [a, b] = [typed, meant].map((words) => words[differing[0]].toLowerCase());
  if (b.length < SHORTEST_WORD) return false;
  return a === b || hasSwappedLetters(a, b) || lacksInnerLetter(a, b) || lacksInnerLetter(b, a);
}
