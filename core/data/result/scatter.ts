/** One view across the patient, summed over the planes and normalised. Each array has a value for each offset. */
export interface TailProfile {
  /** In mm from the axis. */
  readonly offsets: readonly number[]
  /** Prompts less randoms. */
  readonly measured: readonly number[]
  readonly scatter: readonly number[]
  /** Whether the scale was fitted there. */
  readonly tails: readonly boolean[]
}

/** What came of an attempt to estimate PET scatter. */
export interface ScatterReport {
  /** Of trues plus scatter. It is 0 where none was taken out. */
  readonly fraction: number
  /** All scatter over single scatter, as the tails give it. */
  readonly scale: number
  readonly profile?: TailProfile
}
