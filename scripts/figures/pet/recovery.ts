import { mean, standardDeviation, sum } from '../../../core/base/numbers'
import { builtInPet } from '../../../core/data/phantoms/pet/built-in'
import { drawn, simulatePet } from '../../../core/data/phantoms/pet/simulate'
import { finished } from '../../../core/data/progress'
import { Device } from '../../../core/device/device'
import { reconstructPet } from '../../../core/engine/pet/reconstruct'
import { openBackend } from '../../../electron/engine/open-backend'
import { valuesNear } from '../../../tests/support/scans'
import { table } from '../markdown'
import { pictured } from '../page'

/** Reconstructs a built-in phantom with each of `jobs`: a method, then its settings as KEY=VALUE. */
async function reconstructions(phantom: string, jobs: readonly string[]) {
  const simulation = builtInPet(phantom)!
  const scan = simulatePet(simulation)
  const backend = await openBackend('cpu')
  let pairs = 0
  for (const way of ['forwardLines', 'backLines'] as const) {
    const project = backend[way].bind(backend)
    backend[way] = (plan, from, to) => {
      pairs += plan.sinogram[0] / scan.scanner.views / 2
      project(plan, from, to)
    }
  }
  const results = []
  for (const job of jobs) {
    const [method, ...settings] = job.split(' ')
    const given = Object.fromEntries(settings.map((setting) => setting.split('=')))
    pairs = 0
    const recipe = { method, settings: given, size: [84, 84, 31], voxel: [4, 4, 4] } as const
    const [volume] = (await finished(reconstructPet(scan, recipe, new Device(backend)))).maps
    const level = simulation.activity[0].value
    const near = (place: readonly number[], radius: number) =>
      valuesNear(volume, place, radius).map((value) => value / level)
    const total = 100 * (sum(volume.values) / sum(drawn(volume.grid, simulation.activity).values) - 1)
    /** The mean of one of the phantom's parts, over 70% of its radius. */
    const part = (index: number) =>
      mean(near(simulation.activity[index].centre, 0.7 * simulation.activity[index].radii[0])).toFixed(2)
    const picture = { caption: `\`${job}\``, volume, window: [0, 4 * level] as const }
    results.push({ job, pairs, near, part, total, picture })
  }
  await backend.close()
  return results
}

type Results = Awaited<ReturnType<typeof reconstructions>>

function recoveryTable(
  results: Results,
  columns: Record<string, number>,
  plain: readonly number[],
  name: string,
): string {
  const rows = results.map(({ job, pairs, near, part, total }) => {
    const values = near(plain, 20)
    const noise = standardDeviation(values)
    const parts = Object.values(columns).map(part)
    return [
      `\`${job}\``,
      mean(values).toFixed(2),
      `${(100 * noise).toFixed(0)}%`,
      ...parts,
      `${total.toFixed(1)}%`,
      pairs.toFixed(0),
    ]
  })
  const head = ['Method', `${name} (1)`, 'Its noise', ...Object.keys(columns), 'Bias of the total', 'Pairs']
  return table(head, rows)
}

/** What the defaults give in 3-D. */
export async function recovery(): Promise<string> {
  const others = ['wavelet', 'partition', 'partition-averaged'].map((penalty) => `spiral penalty=${penalty}`)
  const body = await reconstructions('pet-body', ['osem', 'admm-em', 'interior-point', 'spiral', 'pnpg', ...others])
  const variants = ['', ' floor=uniform', ' variant=sps iterations=45'].map(
    (settings) => `projection-nonneg${settings}`,
  )
  const liver = await reconstructions('pet-y90', ['osem', ...variants])
  return `### The defaults in 3-D

The built-in \`pet-body\` (24 million counts) and \`pet-y90\` (1 million, nine in ten of them randoms), on 4 mm voxels,
with attenuation, scatter and uneven crystals. One noise draw each. Values are means over 70% of a part's radius, as
multiples of the background, with the truth in brackets. Pairs include the set-up and the warm start.

${recoveryTable(body, { '10 mm (4)': 2, '17 mm (4)': 4, '37 mm (4)': 7, 'Lung (0)': 1 }, [110, 0, 0], 'Background')}

${pictured(
  'pet-methods',
  body.slice(0, 5).map(({ picture }) => picture),
)}

${recoveryTable(liver, { 'Lesion (5)': 1, 'Cold spot (0)': 2 }, [-45, 35, 0], 'Liver')}
`
}
