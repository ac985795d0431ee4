/** For each level from the leaves to the root: for each mixer, which streams of the level below it takes. */
export function planTree(inputs: number, maxInputsPerNode: number): number[][][] {
  const levels: number[][][] = [];
  for (let streams = inputs; levels.length === 0 || streams > 1; streams = levels[levels.length - 1].length) {
    const mixers = Array.from({ length: Math.max(Math.ceil(streams / maxInputsPerNode), 1) }, (): number[] => []);
    for (let stream = 0; stream < streams; stream++) mixers[stream % mixers.length].push(stream);
    levels.push(mixers);
  }
  return levels;
}
