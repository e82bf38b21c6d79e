import { UsageError } from '../../core/base/errors'
import { sameName, hasKey } from '../../core/base/names'
import { resolveSettings } from '../../core/base/settings'
import type { Part, Recipe } from '../../core/data/job'
import type { PartResult, Result } from '../../core/data/result/result'
import type { Device } from '../../core/device/device'
import { checkDivisible, indivisible } from '../../core/engine/parts/divide'
import type { Output } from '../../core/engine/protocols/outputs'
import type { Vec3 } from '../../core/geometry/vector'
import { findMethod } from '../../core/methods'
import type { Beam } from '../../core/physics/beam'
import { withWarningsOf } from '../engine/open-backend'
import { openReconstruction, type Reconstruction } from '../engine/open-reconstruction'
import type { Filing } from '../shared/pacs-state'
import type { JobOptions } from './job-options'
import type { OutputOptions } from './output-options'
import { runJob } from './run-job'
import { filingFromWorklist, type WorklistOptions } from './worklist'

export interface Options extends JobOptions, OutputOptions, WorklistOptions {
  readonly method?: string
  readonly size?: Vec3
  readonly voxel?: Vec3
  readonly centre?: Vec3
  readonly protocol?: string
  readonly memory?: number
  readonly series?: string
  readonly preset?: string[] | false
  readonly part?: Part
  /** The worklist's answer, where it has been asked already. */
  readonly filing?: Filing
}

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
  const applies = (key: string) => sameName(protocol.method ?? name, name) || hasKey(method.settings, key)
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
    part: options.part,
  }
}

/** As the app calls a job: after its protocol, unless another method was asked for. */
async function taskOf(input: string, { protocol, method }: Options, recipe: Recipe, open: Open): Promise<string> {
  const name = protocol && !method && (await import('../engine/chosen-protocol')).protocolName(protocol)
  return name || (await methodFor(input, recipe.method, open)).title
}

/** An open input, and what is to be done with it. */
export interface Order {
  readonly opened: Reconstruction
  readonly outputs?: readonly Output[]
  /** By the name of their output, if the protocol has several. */
  readonly recipes: ReadonlyMap<string | undefined, Recipe>
  readonly filing?: Filing
  readonly warnings?: readonly string[]
}

export async function withOrder<T>(input: string, options: Options, use: (order: Order) => Promise<T>): Promise<T> {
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
    const recipes = new Map([...asked].map(([name, recipe]) => [name, { ...recipe, beams: beams ?? own?.beams }]))
    const filing =
      options.filing ?? (options.worklist === undefined ? undefined : await filingFromWorklist(opened, options))
    return await use({ opened, outputs, recipes, filing, warnings: own?.warnings })
  } finally {
    source?.[Symbol.dispose]()
  }
}

/** Refuses what is known not to divide, before any work is done or queued. */
export function checkParts({ opened: { input }, outputs, recipes }: Order): void {
  if ('pet' in input) throw indivisible('PET is reconstructed from lines that cross all slices')
  if (outputs) throw indivisible('its protocol has several outputs', ', or make each output by itself')
  const { method: name, settings = {} } = recipes.get(undefined)!
  const method = findMethod(name)
  if ('scan' in input) checkDivisible(method, resolveSettings(method.settings, settings))
}

export const reconstructHere = (input: string, options: Options): Promise<void> =>
  withOrder(input, options, async (order) => {
    const { opened, outputs, recipes, filing } = order
    if (options.part) checkParts(order)
    async function make(name: string | undefined, out: string, keep?: (result: Result) => Promise<void>) {
      const recipe = recipes.get(name)!
      const task = name ?? (await taskOf(input, options, recipe, async () => opened))
      async function* start(device: Device) {
        const result = withWarningsOf(order, yield* opened.run(recipe, device))
        return filing ? (await import('../workspace/filed-result')).filedUnder(result, filing) : result
      }
      const keepPart = async (result: Result) =>
        (await import('./deliver-part')).deliverPart(result as PartResult, opened, task, options)
      await runJob({ ...options, out, task }, recipe, start, options.part ? keepPart : keep)
    }
    if (outputs) await (await import('./several-outputs')).makeOutputs(outputs, opened, options, make)
    else await make(undefined, options.out)
  })
