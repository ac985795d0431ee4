import { DrumheadError } from '@drumhead/core';

/** Runs the loading of a codec's package, so that a failure is blamed on the installation and not on the audio. */
export async function loadLibrary<Library>(name: string, load: () => Promise<Library>): Promise<Library> {
  try {
    return await load();
  } catch (cause) {
    const reason = (cause instanceof Error ? cause.message : String(cause)).split('\n')[0].replace(/\.$/, '');
    throw new DrumheadError('LIBRARY_FAILED', {
      problem: `The package ${name} could not be loaded: ${reason}.`,
      fix: 'Install Drumhead again. If you bundle your program, leave that package out of the bundle.',
      cause,
    });
  }
}

export const isLoadFailure = (error: unknown): boolean =>
  error instanceof DrumheadError && error.code === 'LIBRARY_FAILED';
