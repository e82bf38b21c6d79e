import { PATIENT_AXES, type Axes, type Grid, type Placement } from './grid'
import { dot, perAxis, type Vec3 } from './vector'

/**
 * Where the scanner's x, y and z point in the patient. The scanner's frame is that of a patient who lies head first
 * and supine: y points to the floor, and z into the gantry.
 */
// prettier-ignore
export const SCANNER_AXES = {
  HFS: [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
  HFP: [[-1, 0, 0], [0, -1, 0], [0, 0, 1]],
  HFDR: [[0, 1, 0], [-1, 0, 0], [0, 0, 1]],
  HFDL: [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
  FFS: [[-1, 0, 0], [0, 1, 0], [0, 0, -1]],
  FFP: [[1, 0, 0], [0, -1, 0], [0, 0, -1]],
  FFDR: [[0, -1, 0], [-1, 0, 0], [0, 0, -1]],
  FFDL: [[0, 1, 0], [1, 0, 0], [0, 0, -1]],
} as const satisfies Record<string, Axes>

/** DICOM's codes: head or feet first; supine, prone, or on the right or left side. */
export type PatientPosition = keyof typeof SCANNER_AXES

export const PATIENT_POSITIONS = Object.keys(SCANNER_AXES) as [PatientPosition, ...PatientPosition[]]

/** A grid of the scanner's, placed in the patient. */
export function inPatient(grid: Grid, position: PatientPosition = 'HFS'): Placement {
  const axes: Axes = SCANNER_AXES[position]
  return {
    grid: {
      ...grid,
      centre: perAxis((axis) =>
        dot(
          grid.centre,
          perAxis((from) => axes[from][axis]),
        ),
      ),
    },
    axes,
  }
}

/** Lying on a side exchanges x and y, and no position does more to lengths than that. */
const exchanged = (lengths: Vec3, axes: Axes): Vec3 =>
  axes[0][0] === 0 ? [lengths[1], lengths[0], lengths[2]] : lengths

/** The same voxels, counted along the patient's x, y and z. */
export const alongPatientAxes = ({ grid, axes }: Placement): Placement => ({
  grid: { size: exchanged(grid.size, axes), voxel: exchanged(grid.voxel, axes), centre: grid.centre },
  axes: PATIENT_AXES,
})

/** What the user gave of a grid along the patient's axes, along the scanner's. */
export function inScanner({ size, voxel, centre }: Partial<Grid>, position: PatientPosition = 'HFS'): Partial<Grid> {
  return {
    size: size && exchanged(size, SCANNER_AXES[position]),
    voxel: voxel && exchanged(voxel, SCANNER_AXES[position]),
    ...(centre && { centre: perAxis((axis) => dot(centre, SCANNER_AXES[position][axis])) }),
  }
}
