/** Where a volume lies in time among those that were split out of one series. */
export interface TimePlace {
  /** The same for the volumes that follow one another. */
  readonly group: string
  /** What tells them apart: "time point", "cardiac phase", "acquisition", "pass" and so on. */
  readonly by: string
  /** From 0, in order of time or phase. */
  readonly index: number
  readonly count: number
  /** From the start of the first volume. */
  readonly seconds?: number
  /** How long a PET frame counted, in seconds. */
  readonly duration?: number
  /** In per cent of the heartbeat or breath. */
  readonly phase?: number
  /** Milliseconds after the gating trigger. */
  readonly triggerTime?: number
}
