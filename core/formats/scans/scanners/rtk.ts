import { InputError } from '../../../base/errors'
import type { StoredArray } from '../../arrays/stored-array'
import { folderOf, type Files, type SourceFile } from '../../files'
import type { Reading } from '../assemble'
import { meanOfRuns, openRun } from '../folders/open-runs'
import { runsOf, type Run } from '../folders/runs'
import { pathsNear, surveyFolder } from '../folders/survey'
import { kindOf } from '../levels'
import { turned } from '../orientation'
import { viewsOf, type Views } from '../views'
import { readRtkViews } from './rtk-file'
import { rtkGeometry } from './rtk-geometry'

const isImage = (path: string) => /\.(mh[ad]|tiff?|npy)$/i.test(path)

/** The XML names no images, so they are those beside it that have as many views. A reconstruction may lie there too. */
async function imagesFor(files: Files, name: string, count: number) {
  const folder = folderOf(name)
  const paths = pathsNear(files, folder).filter(isImage)
  const opened: { run: Run; array: StoredArray }[] = []
  const failures: unknown[] = []
  for (const run of runsOf(paths))
    await openRun(files, run).then(
      (array) => opened.push({ run, array }),
      (error) => failures.push(error),
    )
  const fitting = opened.filter(({ array }) => array.shape[0] === count)
  const stacks = fitting.filter(({ array }) => array.shape.length === 3)
  const named = fitting.filter(({ run }) => /proj|sino|view/i.test(run[0].slice(folder.length)))
  const [found] = [fitting, stacks, named].find((choice) => choice.length === 1) ?? []
  if (found) return found
  if (fitting.length > 1) {
    throw new InputError(
      `Both ${fitting[0].array.name} and ${fitting[1].array.name} fit ${name}. Move the wrong one to another folder.`,
    )
  }
  if (failures.length > 0) throw failures[0]
  const other = opened.find(({ array }) => array.shape.length === 3)?.array
  throw new InputError(
    `${name} lists ${count} projections, but ` +
      (other
        ? `${other.name} has ${other.shape[0]}.`
        : 'no MetaImage, TIFF or NPY images of that number lie beside it.'),
  )
}

/** Where the images' millimetres have their zero, as (column, row) in the file's own order. */
function zeroOf({ placing }: StoredArray, { name, rows, columns }: Views, central: number[], warnings: string[]) {
  const middle = [(columns - 1) / 2, (rows - 1) / 2]
  const { origin, spacing = [1, 1] } = placing ?? {}
  const zero = origin && [0, 1].map((axis) => -origin[axis] / spacing[axis])
  // An origin of zero is how a file says none, unless the XML's offsets make up for it.
  if (zero && (origin[0] !== 0 || central[0] / spacing[0] > 1)) return zero
  warnings.push(`${name} does not state its origin, so the detector's origin was taken at the middle of the images.`)
  return middle
}

/** The geometry file of the Reconstruction Toolkit. */
export async function readRtk(files: Files, file: SourceFile): Promise<Reading> {
  const warnings: string[] = []
  const listed = readRtkViews(file)
  const { geometry, central } = rtkGeometry(listed, file.name, warnings)
  const { run, array } = await imagesFor(files, file.name, listed.length)
  const views = await viewsOf(array)
  const { flats = [], darks = [] } = surveyFolder(files, folderOf(file.name), isImage, run[0]) ?? {}
  const [flat, dark] = [await meanOfRuns(files, flats, views), await meanOfRuns(files, darks, views)]
  const angles = listed.map(({ GantryAngle }) => GantryAngle)
  const kind = flat ? 'counts' : await kindOf(views)

  // The images' second axis points up, against our rows, unless its step is negative.
  const [across, up] = array.placing?.spacing ?? [1, 1]
  const zero = zeroOf(array, views, central, warnings)
  const [column, row] = [zero[0] + central[0] / across, zero[1] + central[1] / up]
  const turn = { columnsFlipped: across < 0, rowsFlipped: up > 0 }
  return {
    geometry: {
      ...geometry,
      pixelSize: array.placing && [Math.abs(across), Math.abs(up)],
      centre: [
        turn.columnsFlipped ? views.columns - 1 - column : column,
        turn.rowsFlipped ? views.rows - 1 - row : row,
      ],
    },
    channels: [turned({ ...views, kind, flat, dark, angles, electronicNoise: 0 } as const, turn)],
    warnings,
  }
}
