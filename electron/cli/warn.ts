export function warn(sentences: Iterable<string>): void {
  for (const sentence of sentences) console.error(`Warning: ${sentence}`)
}
