import type { Command } from 'commander'
import { UsageError } from '../../core/errors'
import type { Vec3 } from '../../core/geometry/vector'
import type { Recipe } from '../../core/job'
import { resolveSettings, sameName } from '../../core/methods/settings'
import type { Beam } from '../../core/physics/beam'
import { addJobOptions, parseMebibytes, parseSize, parseVoxel, type JobOptions } from './job-options'
import { addOutputOptions, deliver, type OutputOptions } from './output-options'

interface Options extends JobOptions, OutputOptions {
  readonly method?: string
  readonly size?: Vec3
  readonly voxel?: Vec3
  readonly protocol?: string
  readonly memory?: number
  readonly series?: string
  readonly preset?: string[]
}

async function beamsOf(presets: string[]): Promise<Beam[]> {
  const { findPreset } = await import('../engine/presets')
  return presets.map((name) => findPreset(name).beam)
}

/** Flags win over the protocol. Its settings belong to its method, so another method takes only those that it has. */
async function recipeOf(options: Options): Promise<Recipe> {
  const { findMethod } = await import('../../core/methods')
  const protocol = options.protocol ? (await import('../engine/protocol')).openProtocol(options.protocol) : {}
  const name = options.method ?? protocol.method
  if (!name) throw new UsageError('Name a method with --method, or give a --protocol. "sinoptic methods" lists them.')
  const method = findMethod(name)
  const applies = (key: string) =>
    sameName(protocol.method ?? name, name) || Object.keys(method.settings).some((own) => sameName(own, key))
  const kept = Object.entries(protocol.settings ?? {}).filter(([key]) => applies(key))
  const settings = { ...Object.fromEntries(kept), ...options.set }
  // A misspelt setting should not wait for a large scan to open.
  resolveSettings(method.settings, settings)
  const { size, voxel } = options.size || options.voxel ? options : protocol
  return {
    method: method.name,
    settings,
    size,
    voxel,
    units: options.units ?? protocol.units,
    memoryMiB: options.memory,
    beams: options.preset && (await beamsOf(options.preset)),
  }
}

async function run(input: string, options: Options): Promise<void> {
  const [{ openReconstruction }, { runJob }] = await Promise.all([
    import('../engine/open-reconstruction'),
    import('./run-job'),
  ])
  const recipe = await recipeOf(options)
  using source = await openReconstruction(input, options.series)
  await deliver(await runJob(options.device, (device) => source.run(recipe, device)), options)
}

export function addReconstruct(program: Command): void {
  const command = program
    .command('reconstruct')
    .description('reconstruct a scan, or correct a CT series')
    .argument('<input>', 'a scan file, a folder that holds one, DICOM images, or phantom:NAME')
    .option('--method <name>', 'see "sinoptic methods"')
    .option('--size <nx,ny,nz>', 'voxels (default: the field of view)', parseSize)
    .option('--voxel <mm>', 'one size or X,Y,Z (default: the detector’s resolution)', parseVoxel)
    .option('--protocol <file>', 'a saved protocol, or an earlier report.json')
    .option(
      '--preset <name>',
      'a scanner preset as the beam; once for each channel',
      (name, earlier: string[] = []) => [...earlier, name],
    )
    .option('--series <id>', 'which DICOM series, where there are several')
    .option('--memory <mib>', 'the most memory that the solver may use', parseMebibytes)
  addOutputOptions(addJobOptions(command)).action(run)
}
