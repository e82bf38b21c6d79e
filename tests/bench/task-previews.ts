import { join } from 'node:path'
import { range, rounded } from '../../core/base/numbers'
import type { Recipe } from '../../core/data/job'
import { layoutOf } from '../../core/data/scan/layout'
import { protocolsFor } from '../../core/engine/protocols/offers'
import { findSeries } from '../../electron/dicom/find-series'
import { imageOffers, scanOffers } from '../../electron/engine/method-offers'
import { openReconstruction } from '../../electron/engine/open-reconstruction'
import { writeSimulatedScan } from '../../electron/engine/write-simulated-scan'
import type { PreviewAnswer } from '../../electron/shared/packet'
import { openPreviewSource } from '../../electron/workers/preview/preview-source'
import { Previews } from '../../electron/workers/preview/previews'
import { FULL, headSeries, headStudy, run, SMALL } from './clinical'
import { onCpu, printTable, temporaryFolder } from './measure'
import { writeClinicalHelix, writeRoundScan } from './size'
import { secondsText, type Target } from './target'

const [HARDENING, LOW_DOSE, METAL] = ['Reduce beam hardening', 'Low dose', 'Reduce metal artefacts']
const ROWS = 16

/** The inputs, each with its tasks, its grid, and the way to write it into its own folder. */
export function studies(scale: typeof FULL) {
  const { side, views, images, helix, slices } = scale
  const head = headStudy(scale)
  let series: ReturnType<typeof headSeries> | undefined
  const writeImages = async (folder: string, change?) =>
    (await (series ??= headSeries(side, head))).write(join(folder, 'scan'), images, change)
  const coarser = 512 / side
  /** An implant in the last tenth of the slices, which are not the ones previewed. */
  const withImplant = (slice: Float32Array, z: number) =>
    z >= 0.9 * images &&
    range(side / 32).forEach((y) =>
      slice.fill(8000, (side / 2 + y) * side + side / 2, (side / 2 + y) * side + side / 2 + side / 32),
    )
  const stack = { size: [side, side, ROWS], voxel: [head.voxel, head.voxel, 5] }
  const rod = [
    { material: 'water', radii: [110, 110, 1e5] },
    { material: 'Ti', radii: [8, 8, 1e5] },
  ]
  const fan = {
    ...{ type: 'fan', detector: 'arc', columns: 900 / coarser, rows: ROWS, pixelSize: [coarser, 9] },
    ...{ sourceToAxis: 595, sourceToDetector: 1086, views, angles: { start: 0, step: 360 / views } },
  }
  return [
    {
      name: `${ROWS} raw slices of ${views} views`,
      ...{ tasks: [HARDENING, LOW_DOSE], grid: stack },
      write: (folder: string) => writeSimulatedScan(head.scanOf(ROWS), join(folder, 'scan')),
    },
    { name: `${images} scanner images`, tasks: [HARDENING, LOW_DOSE], input: 'scan/image', write: writeImages },
    {
      name: `A helix to ${slices} slices`,
      tasks: ['Standard', HARDENING, LOW_DOSE],
      grid: { size: [side, side, slices], voxel: [0.8 * coarser, 0.8 * coarser, coarser] },
      write: (folder: string) => writeClinicalHelix(folder, 736 / helix[0]),
    },
    {
      name: `${ROWS} raw slices with metal`,
      ...{ tasks: [METAL], grid: stack },
      write: (folder: string) => writeRoundScan(folder, rod, fan, { kVp: 120, filters: [{ material: 'Al', mm: 6 }] }),
    },
    {
      name: `${images} images, a tenth with metal`,
      ...{ tasks: [METAL], input: 'scan/image' },
      write: (folder: string) => writeImages(folder, withImplant),
    },
    {
      name: `One raw slice of ${views} views`,
      ...{ tasks: [HARDENING, LOW_DOSE], grid: { ...stack, size: [side, side, 1] } },
      write: (folder: string) => writeSimulatedScan(head.scanOf(1), join(folder, 'scan')),
    },
  ]
}

async function recipeFor(task: string, path: string): Promise<Recipe> {
  using opened = await openReconstruction(path)
  const { input } = opened
  if ('pet' in input) throw new Error('These previews are of CT.')
  const subject =
    'scan' in input
      ? { layout: layoutOf(input.scan.geometry, input.scan.channels), methods: scanOffers(input.scan) }
      : { series: input.series, methods: imageOffers(input.series) }
  return protocolsFor(subject).find(({ name }) => name === task)!.recipes[0]
}

/** From the question to the finished picture with its forecast: for a newly opened input, and then for its neighbour, if it has one. */
export async function previewsOf(task: string, path: string, grid?: Pick<Recipe, 'size' | 'voxel'>) {
  const recipe = { ...(await recipeFor(task, path)), ...grid }
  const listing = grid ? undefined : { entry: (await findSeries([path])).series[0], warnings: [] }
  const source = await openPreviewSource({ source: path, listing })
  return onCpu(async ({ backend }) => {
    const previews = new Previews(source, async () => backend)
    async function time(firstSlice?: number) {
      const started = performance.now()
      let answer: PreviewAnswer
      do {
        answer = await previews.advance({
          kind: 'preview',
          recipe: { ...recipe, firstSlice },
          device: 'cpu',
          fullDetail: false,
        })
        // The page shows no other picture.
        if ((answer.share === 1 || answer.settled) && answer.unit !== 'HU')
          throw new Error(`A preview of "${task}" was not in HU.`)
      } while (answer.share !== 1)
      return { ...answer, seconds: (performance.now() - started) / 1000 }
    }
    const first = await time()
    return [first, await time(Math.max(first.place!.index - 1, 0))]
  })
}

/** The previews of the clinical tasks, and their forecasts beside the whole commands. */
export async function taskPreviews(small: boolean): Promise<Target[]> {
  const targets: Target[] = []
  const rows = [['Data', 'Task', 'Forecast', 'Time', 'Ratio', 'Forecast MB', 'Peak MB', 'Ratio']]
  for (const { name, tasks, grid, input = 'scan', write } of studies(small ? SMALL : FULL)) {
    using folder = temporaryFolder()
    await write(folder.path)
    for (const task of tasks) {
      const [first, next] = await previewsOf(task, join(folder.path, input), grid)
      targets.push({
        ...{ work: `Preview of ${task}: ${name}`, seconds: first.seconds, figure: first.seconds, kind: 'seconds' },
        ...{ against: `the next preview ${secondsText(next.seconds)}`, accuracy: 'in HU throughout' },
        goals: task === METAL ? [] : [2],
      })
      const flags = grid ? ['--size', grid.size.join(), '--voxel', grid.voxel.join()] : []
      const { seconds, megabytes } = run(folder.path, input, task, ...flags)
      const [time, memory] = [first.forecast!.seconds, first.forecast!.bytes / 1e6]
      const figures = [time, seconds, time / seconds, memory, megabytes, memory / megabytes]
      rows.push([name, task, ...figures.map((figure) => `${rounded(figure, 2)}`)])
    }
  }
  printTable('The forecast beside the whole command, in seconds and megabytes', rows)
  return targets
}
