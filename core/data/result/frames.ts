import type { ResultMap } from './result'

/** When some counts were taken, in seconds from the start of the scan, and what corrects them for decay to that start. */
export interface Timing {
  readonly start: number
  readonly duration: number
  readonly decayFactor?: number
}

type Framed = Pick<ResultMap, 'frame'>

/** Its maps are the time frames of one series. */
export const isDynamic = (maps: readonly Framed[]): boolean => maps[0].frame !== undefined

export const seriesCount = (maps?: readonly Framed[]): number => (!maps || isDynamic(maps) ? 1 : maps.length)

/** Of the map that stands for a result. The first frame of a dynamic series is often empty, so there it is the last. */
export const leadingIndex = (maps: readonly Framed[]): number => (isDynamic(maps) ? maps.length - 1 : 0)

export const leadingMap = <Map extends Framed>(maps: readonly Map[]): Map => maps[leadingIndex(maps)]
