const MOST_NAMED = 30;

/** The one warning for all the metadata that an output lacks. There must be at least one name. */
export function droppedMessage(dropped: Iterable<string>): string {
  const names = [...new Set(dropped)];
  if (names.length > MOST_NAMED) names.splice(MOST_NAMED, Infinity, `${names.length - MOST_NAMED} more`);
  const last = names.pop();
  return `The output leaves out ${names.length > 0 ? `${names.join(', ')} and ` : ''}${last}.`;
}
