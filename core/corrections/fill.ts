/**
 * Replaces each NaN of a view by what its row and the rows beside it suggest, and tells `filled` of each. Returns false
 * if the view has no number at all.
 */
export function fillGaps(view: Float32Array, columns: number, filled: (at: number) => void = () => {}): boolean {
  const source = view.slice()
  const emptyRows: number[] = []
  for (let start = 0; start < view.length; start += columns) {
    for (let from = start; from < start + columns; from++) {
      if (!Number.isNaN(source[from])) continue
      let to = from
      while (to < start + columns && Number.isNaN(source[to])) to++
      if (to - from === columns) emptyRows.push(start)
      const left = from > start ? source[from - 1] : source[to]
      const right = to < start + columns ? source[to] : left
      for (let at = from; at < to && to - from < columns; at++) {
        const along = left + ((right - left) * (at - from + 1)) / (to - from + 1)
        const across = (source[at - columns] + source[at + columns]) / 2
        view[at] = Number.isNaN(across) ? along : to - from > 2 ? across : (along + across) / 2
        filled(at)
      }
      from = to
    }
  }
  if (emptyRows.length * columns === view.length) return false
  const empty = new Set(emptyRows)
  for (const start of emptyRows) {
    let [above, below] = [start, start]
    while (empty.has(above)) above -= columns
    while (empty.has(below)) below += columns
    for (let column = 0; column < columns; column++) {
      const [high, low] = [view[above + column] ?? view[below + column], view[below + column] ?? view[above + column]]
      view[start + column] = high + ((low - high) * (start - above)) / (below - above)
      filled(start + column)
    }
  }
  return true
}
