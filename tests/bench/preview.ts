import { mean } from '../../core/base/numbers'
import type { PreviewAnswer } from '../../electron/shared/packet'
import { openPreviewSource } from '../../electron/workers/preview/preview-source'
import { Previews } from '../../electron/workers/preview/previews'
import { WATER } from '../support/scans'
import { onCpu, percent, temporaryFolder } from './measure'
import { writeSphereScan } from './sphere-scan'
import { secondsText, type Target } from './target'

const EDGE = 512

/** What the app does when a setting changes, from the question to the finished picture with its forecast. */
export async function preview(): Promise<Target[]> {
  using folder = temporaryFolder()
  writeSphereScan(folder.path, { type: 'cone', edge: EDGE, slices: 64, views: 720 })
  const previewSource = await openPreviewSource({ source: folder.path })
  return await onCpu(async ({ backend }) => {
    const previews = new Previews(previewSource, async () => backend)
    async function time(cutoff: number) {
      const recipe = {
        method: 'fbp',
        settings: { cutoff },
        size: [EDGE, EDGE, 64],
        voxel: [1, 1, 1],
        units: 'mu',
      } as const
      const started = performance.now()
      let picture: PreviewAnswer
      do picture = await previews.advance({ kind: 'preview', recipe, device: 'cpu', fullDetail: true })
      while (picture.share !== 1)
      return { seconds: (performance.now() - started) / 1000, values: picture.slice!.values }
    }
    const [first, ...later] = [await time(1), await time(0.9), await time(0.8)]
    const seconds = Math.min(...later.map((run) => run.seconds))
    const middle = (EDGE / 2) * EDGE + EDGE / 2
    const error = Math.abs(mean(later[1].values.subarray(middle - 150, middle + 150)) / WATER - 1)
    return [
      {
        work: 'FBP preview, 512² from 720 cone views',
        seconds,
        against: `a scan's first preview ${secondsText(first.seconds)}`,
        figure: seconds,
        kind: 'seconds',
        goals: [0.5],
        accuracy: `a sphere reads within ${percent(error)}`,
      },
    ]
  })
}
