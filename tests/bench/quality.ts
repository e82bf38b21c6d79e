import { range, rootMeanSquare, spread } from '../../core/base/numbers'
import { Canvas, type Tissue } from '../../core/data/phantoms/anatomy/canvas'
import { oval, type Point } from '../../core/data/phantoms/anatomy/curves'
import { ABDOMEN_EXAM, examSimulation, HEAD_EXAM } from '../../core/data/phantoms/anatomy/examples'
import { runTask } from '../../scripts/figures/run-task'
import { detectability, edgeWidth, noiseSpectrumPeak, valuesAbout, type Picture } from '../support/image-quality'
import { huError, noiseOf, placesIn, slicesOf, softDiscs } from '../support/painted-truth'
import { onCpu, printTable } from './measure'
import { repeatedScans } from './repeated-scan'

/** `organ` takes the least and greatest g/ml of water, bone and iodine. Contrasts are in HU, and diameters in mm. */
const STUDIES = [
  {
    name: 'Head, in the brain',
    exam: HEAD_EXAM,
    organ: ([water, bone]) => water[0] > 1.015 && water[1] < 1.045 && bone[1] < 1e-6,
    lesion: { diameter: 3, contrast: -2 },
    faintEdge: 10,
  },
  {
    name: 'Abdomen, in the liver',
    exam: ABDOMEN_EXAM,
    organ: ([water, , iodine]) => water[0] > 1.05 && iodine[0] > 0.0017 && iodine[1] < 0.0025,
    lesion: { diameter: 4, contrast: -8 },
    faintEdge: 30,
  },
]

const LESS = 0.7
const TASKS = ['Reduce beam hardening', 'Reduce metal artefacts', 'Low dose']
const JOBS = [
  ...['Standard', ...TASKS].map((task) => ({ task, images: false, dose: 1 })),
  ...TASKS.map((task) => ({ task, images: true, dose: 1 })),
  ...['Standard', 'Low dose'].map((task) => ({ task, images: false, dose: LESS })),
  { task: 'Low dose', images: true, dose: LESS },
]

const EDGE_RADIUS = 5
/** About 450 HU. */
const SOME_BONE: Tissue = [0, 0.2, 0]

function withDiscs(slice: Canvas, discs: [readonly Point[], number, Tissue][]): Canvas {
  const copy = new Canvas(slice.size, slice.pixel)
  copy.maps.forEach((map, material) => map.set(slice.maps[material]))
  for (const [places, radius, amounts] of discs)
    for (const [x, y] of places) copy.add(copy.inside(oval(x, y, radius)), amounts)
  return copy
}

/** A few of the places, so far apart that discs about them do not meet. */
function apart(places: readonly Point[], most: number): Point[] {
  const kept: Point[] = []
  for (const [x, y] of places) if (kept.every(([u, v]) => Math.hypot(x - u, y - v) > 3 * EDGE_RADIUS)) kept.push([x, y])
  return spread(kept.length, most).map((index) => kept[index])
}

/** The images as a scanner stores them. */
const asSeries = ({ maps: [map], origin }) => ({
  ...map,
  values: map.values.subarray(0, map.values.length).map(Math.round),
  ...{ modality: 'CT', kVp: 120, origin, warnings: [] },
})

const less = (a: Picture, b: Picture) => ({ ...a, values: a.values.map((value, at) => value - b.values[at]) })

async function study({ name, exam, organ, lesion, faintEdge }: (typeof STUDIES)[number], repeats: number) {
  const slice = exam.slice(1)
  const places = placesIn(slice, 3 * lesion.diameter, lesion.diameter / 2, organ)
  const edges = apart(placesIn(slice, 3, EDGE_RADIUS + 1, organ), 8)
  const [faint, strong] = [0, 1].map((kind) => edges.filter((_, k) => k % 2 === kind))
  const discs = softDiscs(slice)
  const [plain, lesions, rims] = [
    slice,
    withDiscs(slice, [[places, lesion.diameter / 2, [lesion.contrast / 1000, 0, 0]]]),
    withDiscs(slice, [
      [faint, EDGE_RADIUS, [faintEdge / 1000, 0, 0]],
      [strong, EDGE_RADIUS, SOME_BONE],
    ]),
  ].map((canvas) => repeatedScans(examSimulation(exam), canvas))

  const rows = []
  for (const dose of [1, LESS]) {
    const scans = [plain(repeats, 1, dose), lesions(repeats, 2, dose), rims(2, 1, dose)]
    const standards = []
    for (const { task, images } of JOBS.filter((job) => job.dose === dose)) {
      const results = []
      for (const k of range(scans.length))
        results.push(
          await onCpu((device) => runTask(task, images ? { series: standards[k] } : { scan: scans[k] }, device)),
        )
      if (task === 'Standard') standards.push(...results.map(asSeries))
      // Slices count from the feet, and rows from the head.
      const [absent, present, edged] = results.map(({ maps }) => slicesOf(maps[0]).reverse())
      const noises = noiseOf(absent)
      const discsAlone = edged.map((picture, row) => less(picture, absent[row]))
      const { value, error } = detectability(present, absent, places, lesion.diameter)
      rows.push([
        ...[task, images ? 'images' : 'raw data', `${100 * dose}%`],
        huError(absent, discs).toFixed(1),
        rootMeanSquare(noises.flatMap((noise) => places.flatMap((place) => valuesAbout(noise, place, 3)))).toFixed(1),
        noiseSpectrumPeak(noises, places).toFixed(2),
        ...[faint, strong].map((where) => edgeWidth(discsAlone, where, EDGE_RADIUS).toFixed(2)),
        `${value.toFixed(2)} ± ${error.toFixed(2)}`,
      ])
    }
  }
  printTable(
    `${name}: a ${lesion.diameter} mm lesion of ${lesion.contrast} HU, at ${places.length} places in ${repeats} images with it and ${repeats} without`,
    [
      ['Task', 'From', 'Dose', 'HU error', 'Noise, HU', 'Peak, /mm', 'Faint edge, mm', 'Strong edge, mm', 'd′'],
      ...rows,
    ],
  )
}

/** Each task beside Standard, on the middle slice of the clinical examples. */
export async function quality(small: boolean) {
  for (const one of small ? STUDIES.slice(0, 1) : STUDIES) await study(one, small ? 2 : 6)
}
