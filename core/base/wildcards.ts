/** DICOM's wildcards, in any letter case. `reached[i]` says that the pattern so far matches the first i characters. */
export function fits(text: string, pattern: string): boolean {
  const letters = [...text.normalize().toLowerCase()]
  let reached = [true, ...letters.map(() => false)]
  for (const sign of pattern.toLowerCase()) {
    const [before, first] = [reached, reached.indexOf(true)]
    if (first < 0) return false
    reached = before.map((_, i) =>
      sign === '*' ? i >= first : i > 0 && before[i - 1] && (sign === '?' || sign === letters[i - 1]),
    )
  }
  return reached[letters.length]
}
