const HIDDEN = '[hidden]';
/** A shorter secret, such as "redis", is likely to be an ordinary word too. It is hidden only as part of a URL. */
const SHORTEST_SECRET = 8;

const USER_AND_PASSWORD = /(:\/\/)[^\s/?#]*@/g;
/** A place in a bucket, `s3://…`, has no query, and its key may hold a question mark. */
const SCHEME = /(?<!\bs3):\/\//;
/** What starts a query even in a URL without its scheme. */
const FIRST_PARAMETER = /\?[\w.%-]+=/;
/** A message consists of texts in double quotes, which may hold spaces, and of words. */
const QUOTED_TEXT_OR_WORD = /"((?:\\.|[^"\\])*)"|[^\s"]\S*/g;

/** A single value, such as a URL, without the given secrets, a URL's password or its query. */
export function redactValue(value: string, secrets: readonly string[]): string {
  const text = withoutSecrets(value, secrets).replace(USER_AND_PASSWORD, `$1${HIDDEN}@`);
  const url = text.search(SCHEME);
  const starts = [FIRST_PARAMETER.exec(text)?.index ?? -1];
  if (url >= 0) starts.push(text.indexOf('?', url), text.indexOf('#', url));
  const query = Math.min(...starts.filter((index) => index >= 0));
  return query < text.length ? `${text.slice(0, query + 1)}${HIDDEN}` : text;
}

/** The same for a sentence, in which a query ends with the word or the quotes that hold it. */
export const redactMessage = (message: string, secrets: readonly string[]): string =>
  withoutSecrets(message, secrets).replace(QUOTED_TEXT_OR_WORD, (word, inQuotes?: string) =>
    inQuotes === undefined ? redactValue(word, []) : `"${redactValue(inQuotes, [])}"`,
  );

const withoutSecrets = (text: string, secrets: readonly string[]) =>
  secrets.reduce((rest, secret) => (secret.length < SHORTEST_SECRET ? rest : rest.replaceAll(secret, HIDDEN)), text);
