import type { Command } from 'commander'
import { UsageError } from '../../core/base/errors'
import { sameName } from '../../core/base/names'
import { resolveSettings } from '../../core/base/settings'
import type { Recipe } from '../../core/data/job'
import type { Result } from '../../core/data/result/result'
import type { Device } from '../../core/device/device'
import type { Vec3 } from '../../core/geometry/vector'
import type { Beam } from '../../core/physics/beam'
import type { Reconstruction } from '../engine/open-reconstruction'
import { addJobOptions, type JobOptions } from './job-options'
import { numberList, parseMebibytes, parseSize, parseVoxel } from './option-values'
import { addOutputOptions, type OutputOptions } from './output-options'

interface Options extends JobOptions, OutputOptions {
  readonly method?: string
  readonly size?: Vec3
  readonly voxel?: Vec3
  readonly centre?: Vec3
  readonly protocol?: string
  readonly memory?: number
  readonly series?: string
  readonly preset?: string[] | false
}

const addPreset = (name: string, earlier: Options['preset']) => [...(earlier || []), name]

type Open = () => Promise<Reconstruction>

async function beamsOf(presets: string[]): Promise<Beam[]> {
  const { findPreset } = await import('../settings/presets')
  return presets.map((name) => findPreset(name).beam)
}

/** CT and PET each have their own methods, and a name may be in both lists. */
async function methodFor(input: string, name: string, open: Open) {
  const { holdsPet } = await import('../engine/open-pet')
  if (holdsPet(input)) return (await import('../../core/methods/pet')).findPetMethod(name)
  const { findMethod, METHODS } = await import('../../core/methods')
  const isCalled = (method: { name: string }) => sameName(method.name, name)
  if (!METHODS.some(isCalled) && (await import('../../core/methods/pet')).PET_METHODS.some(isCalled)) {
    // A missing or damaged input is the likelier fault, and opening it says so.
    await open()
    throw new UsageError(`${name} is a method for raw PET data, which ${input} does not hold.`)
  }
  return findMethod(name)
}

/** Flags win over the protocol. Its settings belong to its method, so another method takes only those that it has. */
async function recipeOf(input: string, options: Options, protocol: Partial<Recipe>, open: Open): Promise<Recipe> {
  const name = options.method ?? protocol.method
  if (!name) throw new UsageError('Name a method with --method, or give a --protocol. "sinoptic methods" lists them.')
  const method = await methodFor(input, name, open)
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
    centre: options.centre ?? protocol.centre,
    memoryMiB: options.memory,
  }
}

/** As the app calls a job: after its protocol, unless another method was asked for. */
async function taskOf(input: string, { protocol, method }: Options, recipe: Recipe, open: Open): Promise<string> {
  const name = protocol && !method && (await import('../engine/chosen-protocol')).protocolName(protocol)
  return name || (await methodFor(input, recipe.method, open)).title
}

async function run(input: string, options: Options): Promise<void> {
  const [{ openReconstruction }, { withWarningsOf }, { runJob }] = await Promise.all([
    import('../engine/open-reconstruction'),
    import('../engine/open-backend'),
    import('./run-job'),
  ])
  // A task needs the input to choose its method. Otherwise it is opened only once the options are known to be sound.
  let source: Reconstruction | undefined
  const open = async () => (source ??= await openReconstruction(input, options.series))
  try {
    const beams = options.preset ? await beamsOf(options.preset) : undefined
    const { outputs, ...protocol } = options.protocol
      ? await (await import('../engine/chosen-protocol')).chosenProtocol(options.protocol, open, beams, options)
      : { outputs: undefined }
    if (outputs && options.method)
      throw new UsageError('Each output of this protocol has its own method. Leave out --method.')
    const asked = new Map<string | undefined, Recipe>()
    for (const one of outputs ?? [{ name: undefined, recipe: protocol }])
      if ('recipe' in one) asked.set(one.name, await recipeOf(input, options, one.recipe, open))
    const opened = await open()
    const { ownCalibration } = await import('../engine/own-calibration')
    const own = options.preset === undefined ? ownCalibration(opened, options.protocol) : undefined
    async function make(name: string | undefined, out: string, keep?: (result: Result) => Promise<void>) {
      const recipe = { ...asked.get(name)!, beams: beams ?? own?.beams }
      const task = name ?? (await taskOf(input, options, recipe, open))
      async function* start(device: Device) {
        return withWarningsOf(own ?? {}, yield* opened.run(recipe, device))
      }
      await runJob({ ...options, out, task }, recipe, start, keep)
    }
    if (outputs) await (await import('./several-outputs')).makeOutputs(outputs, opened, options, make)
    else await make(undefined, options.out)
  } finally {
    source?.[Symbol.dispose]()
  }
}

export function addReconstruct(program: Command): void {
  const command = program
    .command('reconstruct')
    .description('reconstruct a scan, or correct a CT series')
    .argument('<input>', 'a scan file, a folder that holds one, a PET Interfile header, DICOM images, or phantom:NAME')
    .option('--method <name>', 'see "sinoptic methods"')
    .option('--size <nx,ny,nz>', 'voxels (default: the field of view)', parseSize)
    .option('--voxel <mm>', 'one size or X,Y,Z (default: the detector’s resolution)', parseVoxel)
    .option('--centre <x,y,z>', 'the middle of the grid, in patient millimetres', numberList('30,-12.5,0'))
    .option('--protocol <name or file>', 'a task such as "Low dose", a saved protocol, or an earlier report.json')
    .option('--preset <name>', 'a scanner preset as the beam; once for each channel', addPreset)
    .option('--no-preset', 'leave out the scanner’s calibration, which a task otherwise uses')
    .option('--series <id>', 'which DICOM series, where there are several')
    .option('--memory <mib>', 'the most memory for the job’s data; the rest goes to the disk', parseMebibytes)
  addOutputOptions(addJobOptions(command)).action(run)
}
