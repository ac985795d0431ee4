const MOST_NAMED = 30;

/** One name or more as a list, such as "the tag title, cover art and the chapters". */
export function inWords(given: Iterable<string>): string {
  const names = [...new Set(given)];
  if (names.length > MOST_NAMED) names.splice(MOST_NAMED, Infinity, `${names.length - MOST_NAMED} more`);
  const last = names.pop();
  return `${names.length > 0 ? `${names.join(', ')} and ` : ''}${last}`;
}

/** The one warning for all the metadata that an output lacks. There must be at least one name. */
export const droppedMessage = (dropped: Iterable<string>): string => `The output leaves out ${inWords(dropped)}.`;
