/** Something that was done to a live input's audio, and to how many frames. */
export interface Incident {
  readonly type: 'underrun' | 'gap' | 'dropped' | 'shortened' | 'discontinuity';
  frames: number;
}

const NONE: readonly Incident[] = [];
const isSilence = ({ type }: Incident) => type === 'underrun' || type === 'gap';

/** Counts the frames that are put into a live input or taken out of it, and keeps the incidents until they are reported. */
export class Tally {
  played = 0;
  dropped = 0;
  shortened = 0;
  silence = 0;
  underruns = 0;
  #unreported: Incident[] = [];

  /** Incidents of one type that are reported together count as one, except for underruns. */
  note(type: Incident['type'], frames = 0): void {
    if (type === 'underrun') this.underruns++;
    else if (type !== 'discontinuity' && frames <= 0) return;
    if (type === 'dropped' || type === 'shortened') this[type] += frames;
    else this.silence += frames;
    const earlier = type === 'underrun' ? undefined : this.#unreported.find((incident) => incident.type === type);
    if (earlier) earlier.frames += frames;
    else this.#unreported.push({ type, frames });
  }

  /** Silence that has been noted, and not yet reported, will not be played after all. */
  takeBackSilence(frames: number): void {
    let left = frames;
    for (const incident of this.#unreported.filter(isSilence)) {
      const part = Math.min(left, incident.frames);
      incident.frames -= part;
      this.silence -= part;
      left -= part;
    }
  }

  /** Hands over what is to be reported. Silence is kept back while some of it `mayShrink`. */
  report(mayShrink: boolean): readonly Incident[] {
    const all = this.#unreported;
    if (all.length === 0) return NONE;
    this.#unreported = mayShrink ? all.filter(isSilence) : [];
    return mayShrink ? all.filter((incident) => !isSilence(incident)) : all;
  }
}
