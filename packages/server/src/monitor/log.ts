// What a line of the log is, and where it goes.

/** The facts of a line, for a program to search by, such as `record` for the record's id. */
export type LogFields = Readonly<Record<string, string | number | boolean | undefined>>;

/** One line of a service's log. */
export interface LogEntry {
  readonly level: 'info' | 'warn';
  /** What has happened, as a fixed name such as `record.started`. */
  readonly event: string;
  /** The same as a sentence, which is complete without the fields. */
  readonly message: string;
  readonly fields: LogFields;
}

/** Where a service says what it does, and what has gone wrong. `console` is one. */
export interface ServiceLogger {
  /** Gets news of the ordinary course of things. */
  info(message: string): void;
  /** Gets what went wrong. */
  warn(message: string): void;
  /** A logger that has this method gets every line through it, with its fields, instead of through the other two. */
  logEntry?(entry: LogEntry): void;
}

/** JSON allows these characters as they are, but a terminal obeys some of them, and some readers end a line at others. */
const escapeControls = (line: string) =>
  line.replace(/[\x7f-\x9f\u2028\u2029]/g, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Makes the logger that the commands use. It writes each line as JSON, with pino, by default to standard error. */
export async function jsonLogger(
  destination: { write(line: string): unknown } = process.stderr,
): Promise<ServiceLogger> {
  const { pino } = await import('pino');
  const logger = pino(
    { timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    { write: (line) => void destination.write(escapeControls(line)) },
  );
  return {
    info: (message) => logger.info(message),
    warn: (message) => logger.warn(message),
    logEntry: ({ level, event, message, fields }) => logger[level]({ event, ...fields }, message),
  };
}
