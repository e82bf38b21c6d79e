import type { Axes } from './grid'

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
