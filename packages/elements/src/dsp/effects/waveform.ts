const WIDTH = 1200;
const LANE_HEIGHT = 120;
/** More channels than this share the lanes in turn. */
const MOST_LANES = 8;

const escaped = (text: string) =>
  text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** The outline of a stream of any length. When its columns fill up, they are merged in pairs. */
export class Waveform {
  /** For each lane, the lowest and the highest sample of each column. */
  readonly #lanes: { readonly lows: number[]; readonly highs: number[] }[] = [];
  #framesPerColumn = 1;
  #frames = 0;

  add(samples: Float64Array, channels: number): void {
    while (this.#lanes.length < Math.min(channels, MOST_LANES)) this.#lanes.push({ lows: [], highs: [] });
    for (let at = 0; at < samples.length; this.#frames++) {
      if (this.#frames === 2 * WIDTH * this.#framesPerColumn) this.#mergeColumns();
      const column = Math.floor(this.#frames / this.#framesPerColumn);
      for (let channel = 0; channel < channels; channel++, at++) {
        const { lows, highs } = this.#lanes[channel % MOST_LANES];
        const sample = samples[at] || 0;
        if (!(sample >= lows[column])) lows[column] = sample;
        if (!(sample <= highs[column])) highs[column] = sample;
      }
    }
  }

  toSvg(title: string): string {
    const height = LANE_HEIGHT * Math.max(this.#lanes.length, 1);
    const shapes = this.#lanes.map(({ lows, highs }, lane) => {
      const edge = (values: number[]) =>
        Array.from(values, (value = 0, column) => {
          const y = LANE_HEIGHT * (lane + 0.5 - 0.48 * Math.min(Math.max(value, -1), 1));
          return `${(((column + 0.5) * WIDTH) / values.length).toFixed(1)},${y.toFixed(1)}`;
        });
      return `<polygon points="${[...edge(highs), ...edge(lows).reverse()].join(' ')}"/>`;
    });
    return [
      `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">`,
      `<title>${escaped(title)}</title>`,
      '<rect width="100%" height="100%" fill="#fff"/>',
      '<g fill="#2563a8" stroke="#2563a8" stroke-width="0.6" stroke-linejoin="round">',
      ...shapes,
      '</g>',
      '</svg>\n',
    ].join('\n');
  }

  #mergeColumns(): void {
    const halve = (values: number[], pick: (a: number, b: number) => number) =>
      values.splice(
        0,
        Infinity,
        ...Array.from({ length: WIDTH }, (_, column) => pick(values[2 * column] ?? 0, values[2 * column + 1] ?? 0)),
      );
    for (const { lows, highs } of this.#lanes) {
      halve(lows, Math.min);
      halve(highs, Math.max);
    }
    this.#framesPerColumn *= 2;
  }
}
