import { degrees, range, spread, sum } from '../../base/numbers'
import { sampledViews } from '../../data/scan/sample'
import type { Channel } from '../../data/scan/scan'
import { coverageOf } from '../../geometry/coverage'
import type { Geometry } from '../../geometry/geometry'
import { isHelical } from '../../geometry/helix'
import { fitCentreOfMass } from './centre-of-mass'
import { compare, MIN_ROWS, OPPOSING_ARC } from './opposite-rays'
import { stackOf, type ViewStack } from './view-stack'

// A glance at a few views, which every job can afford. It only raises suspicions: a fit to many views then decides.

/** Three times the sampled views, which are among them and are read anyway. */
const VIEWS = 51
/** A turn and a half. */
const HELIX_VIEWS = 135
/** Angles, and rays at each. */
const RAYS = [17, 48]
/** Columns. */
const SUSPECT = 0.4
/** A mismatch at which the rays have too little in common to point anywhere. */
const GROSS = 0.2

/**
 * A roll barely moves the columns of a detector that is a strip, under this share of its width tall. There a slope
 * below `FAINT` is noise, which would send nearly every clinical scan to a fit that takes seconds.
 */
const STRIP = 0.2
const FAINT = 0.01

/** The opposite rays about the stated axis and roll, or a step away from them. */
function partsAt(stack: ViewStack, [across, around] = [0, 0], sense = 1) {
  const { centre, roll = 0, columns } = stack.geometry
  const reach = 0.95 * (Math.min(centre[0], columns - 1 - centre[0]) - 1)
  return compare(stack, { column: centre[0] + across, roll: roll + around }, reach, RAYS, sense)
}

/** Whether the mismatch, which is `here` as stated, falls towards a least that lies over `SUSPECT` of a step away, and by over `faint` of itself in a step. */
function isOffLeast(stack: ViewStack, here: number, [across, around]: readonly number[], faint = 0): boolean {
  const [behind, ahead] = [-1, 1].map((way) => sum(partsAt(stack, [way * across, way * around]).parts))
  const slope = Math.abs(ahead - behind) / 2
  return slope > Math.max(SUSPECT * (ahead + behind - 2 * here), faint * here) && Math.min(ahead, behind) < 1.2 * here
}

/** On an open arc the views at its ends have most of the opposite rays. */
const withEnds = (views: number[], { angles: { length } }: Channel, arc: number): number[] =>
  arc === 360 ? views : [...new Set([0, 1, ...views, length - 2, length - 1])]

const glanceAt = (channel: Channel, geometry: Geometry, arc: number) =>
  isHelical(geometry)
    ? stackOf(channel, geometry, true, { most: HELIX_VIEWS, rows: 16 })
    : stackOf(channel, geometry, false, { views: withEnds(spread(channel.angles.length, VIEWS), channel, arc) })

function favoursOtherWay(stack: ViewStack, stated = partsAt(stack).parts): boolean {
  if (stack.geometry.type === 'parallel') return false
  const other = partsAt(stack, [0, 0], -1).parts
  const better = range(stated.length).filter((part) => other[part] < stated[part]).length
  return sum(other) < (better > 0.7 * stated.length ? 0.97 : 0.8) * sum(stated)
}

/** Whether the other direction is worth a fit, once the axis has been fitted at `column`. */
export async function mayTurnOtherWay(channel: Channel, geometry: Geometry, column: number): Promise<boolean> {
  if (geometry.type === 'parallel') return false
  // On an open arc, a wrong direction also pulls the axis aside, and then hides from a glance.
  if (coverageOf(channel.angles).arc < 360) return true
  return favoursOtherWay(await glanceAt(channel, { ...geometry, centre: [column, geometry.centre[1]] }, 360))
}

export interface Suspicions {
  readonly direction: boolean
  readonly axis: boolean
  readonly roll: boolean
}

export async function suspicionsOf(channel: Channel, geometry: Geometry): Promise<Suspicions> {
  const { columns, rows, centre, pixelSize } = geometry
  const sampled = sampledViews(channel)
  const { arc } = coverageOf(channel.angles)
  if (arc < OPPOSING_ARC) {
    const found = fitCentreOfMass(await stackOf(channel, geometry, false, { views: sampled }))
    const axis = found !== undefined && Math.abs(found.column - centre[0]) > SUSPECT + 3 * found.uncertainty
    return { direction: false, axis, roll: false }
  }
  const stack = await glanceAt(channel, geometry, arc)
  const { parts, variance } = partsAt(stack)
  const axis = sum(parts) > GROSS * variance || isOffLeast(stack, sum(parts), [1, 0])
  const direction = favoursOtherWay(stack, parts)
  if (rows < MIN_ROWS) return { direction, axis, roll: false }
  const tall = stack.tall
    ? stack
    : await stackOf(channel, geometry, true, { views: withEnds(sampled, channel, arc), rows: 16 })
  const faint = rows * pixelSize[1] < STRIP * columns * pixelSize[0] ? FAINT : 0
  return {
    direction,
    axis,
    roll: isOffLeast(tall, sum(partsAt(tall).parts), [0, degrees(2 / Math.hypot(columns, rows))], faint),
  }
}
