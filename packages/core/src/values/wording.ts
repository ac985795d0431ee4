const LONGEST_VALUE = 200;

/** Writes any value the way a programmer would type it, cut short when long. */
export function show(value: unknown): string {
  const text = spell(value, 3);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

function spell(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return value.name ? `function ${value.name}` : 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (ArrayBuffer.isView(value)) return `${value.constructor.name} of ${value.byteLength} bytes`;
  if (Array.isArray(value)) {
    if (depth === 0) return '[…]';
    const items = value.slice(0, LONGEST_VALUE).map((item) => spell(item, depth - 1));
    return `[${items.join(', ')}]`;
  }
  if (!isPlainObject(value)) return `an instance of ${value.constructor?.name || 'an anonymous class'}`;
  if (depth === 0) return '{…}';
  const fields = Object.entries(value).map(([key, field]) => `${key}: ${spell(field, depth - 1)}`);
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Joins phrases as `a, b and c`, counting rather than naming those past the tenth. */
export function listOf(phrases: Iterable<string>, conjunction: 'and' | 'or' = 'and'): string {
  const all = [...phrases];
  const shown = all.length > 20 ? [...all.slice(0, 10), `${all.length - 10} more`] : all;
  return shown.length < 2 ? (shown[0] ?? 'none') : `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`;
}

/** The known name that was most likely meant, if one is close. It forgives a typo, and a name that stops short. */
export function closestName(given: string, known: Iterable<string>): string | undefined {
  const typed = given.toLowerCase().replace(/[-_ ]/g, '');
  const allowed = typed.length > 4 ? 2 : 1;
  const distanceTo = (name: string) => {
    const meant = name.toLowerCase();
    if (Math.abs(meant.length - typed.length) > LONGEST_VALUE) return Infinity;
    const asStart = typed.length > 2 ? editDistance(typed, meant.slice(0, typed.length)) : Infinity;
    return Math.min(
      editDistance(typed, meant),
      asStart < Math.min(typed.length - 2, 2) ? asStart / 2 + 0.25 : Infinity,
    );
  };
  const ranked = Array.from(known, (name) => ({ name, distance: distanceTo(name) })).sort(
    (a, b) => a.distance - b.distance,
  );
  return ranked[0]?.distance <= allowed ? ranked[0].name : undefined;
}

/** Says `Did you mean "x"?` if a known name is close to the given one, and lists the known names. */
export function suggest(given: string, known: Iterable<string>, plural: string): string {
  const names = [...known];
  const near = closestName(given, names);
  const all = names.length > 0 ? `The ${plural} are ${listOf(names.map(show))}.` : `There are no ${plural}.`;
  return near === undefined ? all : `Did you mean ${show(near)}? ${all}`;
}

/** Two neighbours that have changed places count as one edit. */
export function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)];
  for (let line = 1; line <= a.length; line++) {
    const [above, row] = [rows[line - 1], [line]];
    for (let column = 1; column <= b.length; column++) {
      const replaced = above[column - 1] + (a[line - 1] === b[column - 1] ? 0 : 1);
      const crossed = line > 1 && column > 1 && a[line - 1] === b[column - 2] && a[line - 2] === b[column - 1];
      row.push(
        Math.min(replaced, above[column] + 1, row[column - 1] + 1, crossed ? rows[line - 2][column - 2] + 1 : Infinity),
      );
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

export function messageOf(error: unknown): string {
  if (error instanceof Error) return error.message || error.name;
  return typeof error === 'string' ? error : show(error);
}
