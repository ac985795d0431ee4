import { DrumheadError } from '@drumhead/core';

/** A request, a job or a setting of the service is refused, or something that it relies on has failed. */
export class ServiceError extends DrumheadError {}

export const refusal = (code: string, problem: string, fix?: string): ServiceError =>
  new ServiceError(code, { problem, fix });

/** Somebody else's text in a message: in quotes, on one line, and not without end. */
export const quoted = (text: string): string =>
  JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text).replace(/\p{Cc}/gu, '?');

/** An error as plain data, without the path of a component that its reader never saw. */
export interface Failure {
  readonly code: string;
  readonly message: string;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof DrumheadError)
    return { code: error.code, message: [error.problem, error.fix].filter(Boolean).join(' ') };
  return { code: 'FAILED', message: error instanceof Error ? error.message : String(error) };
}
