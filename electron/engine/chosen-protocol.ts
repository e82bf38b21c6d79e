import { statSync } from 'node:fs'
import { InputError } from '../../core/base/errors'
import { didYouMean, sameName, hasKey } from '../../core/base/names'
import type { Recipe } from '../../core/data/job'
import { layoutOf } from '../../core/data/scan/layout'
import { withBeams } from '../../core/engine/ct/prepare-scan'
import { protocolsFor, type Protocol, type Subject, type ProtocolOffer } from '../../core/engine/protocols/offers'
import { readProtocol } from '../../core/engine/protocols/protocol-file'
import { TASKS } from '../../core/engine/protocols/tasks'
import { METHODS } from '../../core/methods'
import { textFileBytes } from '../files/text-files'
import { savedProtocols } from '../settings/saved-protocols'
import { imageOffers, petOffers, scanOffers } from './method-offers'
import type { Reconstruction } from './open-reconstruction'

/** As it is spelt in the list, or in its file. A report has no name. */
export function protocolName(given: string): string | undefined {
  if (statSync(given, { throwIfNoEntry: false })?.isFile()) return readProtocol(textFileBytes(given), given).name
  return [...savedProtocols().protocols, ...TASKS].find(({ name }) => sameName(name, given))?.name
}

function subjectOf({ input }: Reconstruction, beams: Recipe['beams']): Subject & { name: string } {
  if ('pet' in input) return { name: input.pet.name, modality: 'PET', methods: petOffers(input.pet) }
  if ('series' in input) {
    const { series } = input
    return { name: series.name, series, methods: imageOffers(series, beams?.[0] ?? undefined) }
  }
  const scan = withBeams(input.scan, beams)
  return { name: scan.name, layout: layoutOf(scan.geometry, scan.channels), methods: scanOffers(scan) }
}

type Flags = { readonly method?: string; readonly set?: object }

/** A task's first method, unless the flags name another of them, or settings that only another has. */
function recipeFor({ recipes }: ProtocolOffer, { methods }: Subject, { method, set = {} }: Flags): Recipe {
  const takes = (recipe: Recipe) => {
    const { settings } = methods.find(({ name }) => name === recipe.method)!
    return Object.keys(set).every((key) => hasKey(settings, key))
  }
  const fitting = recipes.find((recipe) => (method ? sameName(recipe.method, method) : takes(recipe)))
  if (fitting || !method) return fitting ?? recipes[0]
  // A method from outside the task still gets its corrections.
  const [first] = recipes
  return { ...first, settings: { ...METHODS.find(({ name }) => name === first.method)?.implies, ...first.settings } }
}

/** A protocol file, or the name of a saved or built-in protocol. Only the last needs the scan to choose its method. */
export async function chosenProtocol(
  given: string,
  open: () => Promise<Reconstruction>,
  beams: Recipe['beams'],
  flags: Flags = {},
): Promise<Partial<Protocol>> {
  const { protocols } = savedProtocols()
  const names = [...TASKS, ...protocols].map(({ name }) => name)
  const isFile = statSync(given, { throwIfNoEntry: false })?.isDirectory() === false
  if (isFile || (/[\\/.]/.test(given) && !names.some((name) => sameName(name, given)))) {
    return readProtocol(textFileBytes(given), given)
  }
  const own = protocols.find(({ name }) => sameName(name, given))
  if (own) return own
  const task = TASKS.find(({ name }) => sameName(name, given))
  if (!task)
    throw new InputError(
      `There is no file or protocol "${given}".${didYouMean(given, names)} The protocols are: ${names.join('; ')}.`,
    )

  const scan = subjectOf(await open(), beams)
  const offers = protocolsFor(scan)
  const offer = offers.find(({ name }) => name === task.name)
  if (offer) return recipeFor(offer, scan, flags)
  const reason = scan.methods.find(({ name }) => name === task.choices[0].method)?.refusal
  const others = `Those that do are: ${offers.map(({ name }) => name).join('; ') || 'none'}.`
  throw new InputError(
    [`The protocol "${task.name}" does not suit ${scan.name}.`, reason, others].filter(Boolean).join(' '),
  )
}
