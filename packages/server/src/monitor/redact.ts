const HIDDEN = '[hidden]';
/** A shorter secret, such as "redis", is likely to be an ordinary word too. It is hidden only as part of a URL. */
const SHORTEST_SECRET = 8;

const USER_AND_PASSWORD = /(:\/\/)[^\s/?#]*@/g;
/** Where a query starts: at the first `?` or `#` of a URL, or at `?name=` in what may be a URL without its scheme. */
const QUERY_START = /:\/\/[^?#]*[?#]|\?(?=[\w.%-]+=)/;
/** A message consists of texts in double quotes, which may hold spaces, and of words. */
const QUOTED_TEXT_OR_WORD = /"((?:\\.|[^"\\])*)"|[^\s"]\S*/g;

/** A single value, such as a URL, without the given secrets, a URL's password or its query. */
export function redactValue(value: string, secrets: readonly string[]): string {
  const text = withoutSecrets(value, secrets).replace(USER_AND_PASSWORD, `$1${HIDDEN}@`);
  const query = QUERY_START.exec(text);
  return query ? `${text.slice(0, query.index)}${query[0]}${HIDDEN}` : text;
}

/** The same for a sentence, in which a query ends with the word or the quotes that hold it. */
export const redactMessage = (message: string, secrets: readonly string[]): string =>
  withoutSecrets(message, secrets).replace(QUOTED_TEXT_OR_WORD, (word, inQuotes?: string) =>
    inQuotes === undefined ? redactValue(word, []) : `"${redactValue(inQuotes, [])}"`,
  );

const withoutSecrets = (text: string, secrets: readonly string[]) =>
  secrets.reduce((rest, secret) => (secret.length < SHORTEST_SECRET ? rest : rest.replaceAll(secret, HIDDEN)), text);
