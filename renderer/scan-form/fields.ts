import { SAMPLE_TYPES } from '../../core/formats/arrays/samples'
import { PATIENT_POSITIONS } from '../../core/geometry/patient-position'

/** One key of a scan file, as a form shows it. */
export interface FormItem {
  /** Keys and indices, parted by dots. */
  readonly path: string
  readonly label: string
  readonly unit?: string
  readonly help?: string
  /** What an empty field means; without it the field is needed. */
  readonly empty?: string
  readonly choices?: Readonly<Record<string, string>>
  /** Numbers unless said otherwise. A `file` may be a number too. */
  readonly takes?: 'text' | 'file'
}

const plain = (names: readonly string[]) => Object.fromEntries(names.map((name) => [name, name]))

/** An array with two axes has no rows, so the first two are all that it can be. */
export const ORDERS = [
  'view, row, column',
  'column, row, view',
  'row, view, column',
  'column, view, row',
  'row, column, view',
  'view, column, row',
]

export const NAME_ITEM: FormItem = { path: 'name', label: 'Name', takes: 'text', empty: 'that of its scan file' }

const BEAMS = { parallel: 'Parallel', fan: 'Fan', cone: 'Cone', tomosynthesis: 'Tomosynthesis' }

export function geometryItems(type: unknown): FormItem[] {
  const distances: FormItem[] = [
    { path: 'geometry.sourceToAxis', label: 'Source to axis', unit: 'mm' },
    { path: 'geometry.sourceToDetector', label: 'Source to detector', unit: 'mm' },
    { path: 'geometry.detector', label: 'Detector', choices: { flat: 'Flat', arc: 'Curved' }, empty: 'Flat' },
  ]
  const helix: FormItem[] = [
    { path: 'geometry.feedPerView', label: 'Table feed for each view', unit: 'mm', empty: '0' },
    { path: 'geometry.startZ', label: 'Source’s first z', unit: 'mm', empty: '0' },
  ]
  return [
    { path: 'geometry.type', label: 'Beam', choices: BEAMS },
    ...(type && type !== 'parallel' ? distances : []),
    {
      path: 'geometry.pixelSize.0',
      label: 'Pixel width',
      unit: 'mm',
      empty: '1, with a warning',
      help: 'At the detector.',
    },
    { path: 'geometry.pixelSize.1', label: 'Pixel height', unit: 'mm', empty: 'as the width' },
    { path: 'geometry.centre.0', label: 'Axis column', empty: 'found from the data', help: 'Counted from 0.' },
    { path: 'geometry.centre.1', label: 'Central row', empty: 'the middle' },
    ...(type === 'cone' ? helix : []),
    {
      path: 'geometry.patientPosition',
      label: 'Patient position',
      choices: plain(PATIENT_POSITIONS),
      empty: 'No patient',
    },
  ]
}

export const STEP_ITEMS: FormItem[] = [
  { path: 'geometry.angles.start', label: 'First angle', unit: '°', empty: '0' },
  { path: 'geometry.angles.step', label: 'Step', unit: '°', help: 'Negative where the scanner turns the other way.' },
]

export const ANGLE_FILE: FormItem = {
  path: 'geometry.angles',
  label: 'List of angles',
  takes: 'file',
  help: 'In degrees.',
}

export function channelItems(
  channel: number,
  { counts, variables }: { counts: boolean; variables: boolean },
): FormItem[] {
  const items: (FormItem | false)[] = [
    { path: 'data', label: 'Projections', takes: 'file', help: 'One file, or a pattern such as views/*.tif.' },
    variables && { path: 'variable', label: 'Array in the file', takes: 'text', empty: 'the only one' },
    { path: 'order', label: 'Order of the array', choices: plain(ORDERS), empty: ORDERS[0] },
    {
      path: 'kind',
      label: 'Values',
      choices: { counts: 'Counts', 'line-integrals': 'Line integrals' },
      help: 'Air is bright in counts.',
    },
    counts && {
      path: 'flat',
      label: 'Open beam',
      takes: 'file',
      empty: 'from the air',
      help: 'A file, or a number of counts.',
    },
    counts && { path: 'dark', label: 'Dark', takes: 'file', empty: '0' },
    counts && { path: 'electronicNoise', label: 'Electronic noise', unit: 'counts', empty: '0' },
  ]
  return items.flatMap((item) => (item ? { ...item, path: `channels.${channel}.${item.path}` } : []))
}

export function rawItems(channel: number): FormItem[] {
  const items: FormItem[] = [
    { path: 'type', label: 'Number type', choices: plain(SAMPLE_TYPES) },
    { path: 'columns', label: 'Columns' },
    { path: 'rows', label: 'Rows' },
    {
      path: 'byteOrder',
      label: 'Byte order',
      choices: { little: 'Little-endian', big: 'Big-endian' },
      empty: 'Little-endian',
    },
    { path: 'offset', label: 'Header', unit: 'bytes', empty: '0' },
    { path: 'gap', label: 'Between frames', unit: 'bytes', empty: '0' },
  ]
  return items.map((item) => ({ ...item, path: `channels.${channel}.raw.${item.path}` }))
}
