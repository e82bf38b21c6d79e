import { expect, test } from 'vitest'
import { gaussian, seededRandom } from '../../../core/base/random'
import { ringHints } from '../../../core/engine/ct/ring-hint'
import { openScan } from '../../../electron/engine/open-scan'
import { writeDiscScan } from '../../support/disc-scan'
import { scratchFolder } from '../../support/scratch'

test.each([
  { gain: 0, noise: 0, hints: 0 },
  { gain: 0, noise: 0.05, hints: 0 },
  { gain: 0.01, noise: 0.01, hints: 1 },
])('rings are suggested for uneven gains, not for noise or a round object: %o', async ({ gain, noise, hints }) => {
  const scan = await openScan(writeDiscScan(scratchFolder()))
  const random = seededRandom(1)
  const gains = Array.from({ length: 64 }, () => gain * gaussian(random))
  const [channel] = scan.channels
  const lineIntegrals = async (view, rows) =>
    (await channel.lineIntegrals(view, rows)).map((value, at) => value + gains[at % 64] + noise * gaussian(random))
  expect(await ringHints({ ...scan, channels: [{ ...channel, lineIntegrals }] })).toHaveLength(hints)
  scan.close()
})
