import { rounded } from '../base/numbers'
import { coverageOf, HALF_TURN, turnsOf } from './coverage'
import { halfWidths, heightsSeen, isOffsetScan, isTomosynthesis, neededArc } from './field-of-view'
import { pixelAtAxis, type Geometry } from './geometry'
import { firstVoxel, type Grid } from './grid'
import { feedPerTurn, isHelical, pitchOf } from './helix'
import { SCANNER_AXES } from './patient-position'

/** What the angles and the detector were taken to be, for people. */
export function trajectoryOf(geometry: Geometry, angles: readonly number[]): string {
  const { arc } = coverageOf(angles)
  const offset = isOffsetScan(geometry, angles) ? ', with an offset detector' : ''
  const turns = turnsOf(angles)
  if (isHelical(geometry)) {
    return `A helix of ${rounded(turns, 3)} turns at pitch ${pitchOf(geometry, angles).toFixed(2)}${offset}`
  }
  if (isTomosynthesis(geometry, angles)) return `A sweep of ${arc.toFixed(0)}°`
  if (arc === 360 && turns > 1.1) return `${rounded(turns, 3)} turns on one circle${offset}`
  if (arc === 360 || offset) return `A full turn${offset}`
  return `${arc < HALF_TURN ? 'A limited arc' : geometry.type === 'parallel' && arc < 185 ? 'A half turn' : 'A short scan'} of ${arc.toFixed(0)}°`
}

/** Where the path of the source leaves any method short of data. */
export function trajectoryWarnings(geometry: Geometry, angles: readonly number[]): string[] {
  if (isTomosynthesis(geometry, angles))
    return [
      'A narrow arc resolves depth poorly. Read the slices parallel to the detector, and take values as relative.',
    ]
  const { arc } = coverageOf(angles)
  const [near, far] = halfWidths(geometry)
  const warnings: string[] = []
  if (arc < HALF_TURN) {
    warnings.push(
      `The scan covers only ${arc.toFixed(0)}°, and a complete image needs over 180°. Some edges will be missing, and values are not reliable.`,
    )
  }
  if (near < 0.5 * far && !isOffsetScan(geometry, angles)) {
    const lacking = isHelical(geometry) ? 'a pitch of 1 or less' : `a full turn, and this scan has ${arc.toFixed(0)}°`
    warnings.push(`An offset detector needs ${lacking}. The image reaches only as far as the detector’s short side.`)
  }
  const most = 360 / neededArc(geometry, angles)
  if (isHelical(geometry) && geometry.rows > 1 && pitchOf(geometry, angles) > 1.05 * most) {
    warnings.push(
      `The pitch is ${pitchOf(geometry, angles).toFixed(2)}, and above ${most.toFixed(2)} some rays of each slice are not measured. Expect blur and streaks where the object changes along z.`,
    )
  }
  return warnings
}

/** Says which slices of a helical scan had views from all sides, if the grid has others. */
export function helixEndWarnings(geometry: Geometry, angles: readonly number[], grid: Grid): string[] {
  if (!isHelical(geometry)) return []
  const [low, high] = heightsSeen(geometry, angles.length, [0, geometry.rows - 1], 0)
  const needed = (feedPerTurn(geometry, angles) * neededArc(geometry, angles)) / 360
  const lost = Math.min(needed, geometry.rows * pixelAtAxis(geometry)[1])
  const first = firstVoxel(grid)[2]
  if (first >= low + lost && 2 * grid.centre[2] - first <= high - lost) return []
  if (high - low < 2 * lost)
    return ['The helix is too short to see any slice from all sides, so values are not reliable.']
  const zSign = SCANNER_AXES[geometry.patientPosition ?? 'HFS'][2][2]
  const [from, to] = [low + lost, high - lost].map((z) => zSign * z).sort((a, b) => a - b)
  return [
    `The helix sees slices from all sides from z = ${from.toFixed(1)} to ${to.toFixed(1)} mm. Slices beyond that are not reliable.`,
  ]
}
