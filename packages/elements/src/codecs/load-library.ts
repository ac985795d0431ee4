import { DrumheadError } from '@drumhead/core';

/** An error that blames the installation of a codec's package, and not the audio. */
export function loadFailure(name: string, cause: unknown): DrumheadError {
  const reason = (cause instanceof Error ? cause.message : String(cause)).split('\n')[0].replace(/\.$/, '');
  return new DrumheadError('LIBRARY_FAILED', {
    problem: `The package ${name} could not be loaded: ${reason}.`,
    fix: 'Install Drumhead again. If you bundle your program, leave that package out of the bundle.',
    cause,
  });
}

/** Runs the loading of a codec's package, and throws a `loadFailure` if it fails. */
export async function loadLibrary<Library>(name: string, load: () => Promise<Library>): Promise<Library> {
  try {
    return await load();
  } catch (cause) {
    throw loadFailure(name, cause);
  }
}
