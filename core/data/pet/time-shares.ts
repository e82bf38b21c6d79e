/** How the counts of each bin divide among the scan's time bins. Planes that are alike share a group. */
export interface TimeShares {
  readonly groups: number
  /** For each plane. */
  readonly groupOf: Int32Array
  /** Indexed view, bin, time bin, group. Over the time bins they sum to 1, or to less where the window cuts some off. */
  readonly values: Float32Array
}

/** A part of the background that is not flat in time, as scatter is. */
export interface TimedBackground {
  /** Summed over time, and indexed view, bin, plane. */
  readonly counts: Float32Array
  readonly shares: TimeShares
}
