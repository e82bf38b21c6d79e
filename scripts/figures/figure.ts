import type { Volume } from '../../core/geometry/grid'

export interface Raster {
  readonly caption: string
  readonly volume: Volume
  /** The values shown as black and as white. */
  readonly window: readonly [number, number]
  /** The slice to show: by default the middle one along z. */
  readonly axis?: 1 | 2
  readonly index?: number
}

/** One section of docs/methods/papers.md. Its figures are measured each time that the page is made. */
export interface Figure {
  /** Names the picture's file. */
  readonly name: string
  readonly title: string
  /** The paper, and what was simulated or measured here, in a few sentences of Markdown. */
  readonly setup: string
  readonly rows: readonly { readonly measure: string; readonly paper: string; readonly ours: string }[]
  /** Side by side: before, then after. */
  readonly pictures: readonly Raster[]
  /** What did not reproduce, and why, where there is such a thing. */
  readonly remarks?: string
}

/** One row for each of a measure's cases, so that no cell holds two figures. A single `paper` serves for all of them. */
export const rowsByCase = (
  measure: string,
  cases: readonly string[],
  paper: string | readonly string[],
  ours: readonly string[],
): Figure['rows'] =>
  cases.map((name, k) => ({
    measure: `${measure}: ${name}`,
    paper: typeof paper === 'string' ? paper : paper[k],
    ours: ours[k],
  }))
