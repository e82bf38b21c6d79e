import { statSync } from 'node:fs'
import { InputError } from '../../core/errors'
import { readProtocol } from '../../core/formats/protocol'
import type { Recipe } from '../../core/job'
import { didYouMean, sameName } from '../../core/names'
import { protocolsFor } from '../../core/protocols/offers'
import { TASKS } from '../../core/protocols/tasks'
import { textFileBytes } from '../engine/text-files'
import type { ScanDescription } from '../session/state'
import { savedProtocols } from '../settings/saved-protocols'

/** What only the app offers: the command line has `convert` and `decompose` for these. */
const OTHER_COMMANDS = ['view', 'suv', 'decompose']

interface ScanOptions extends Pick<Recipe, 'beams'> {
  readonly series?: string
}

async function describe(source: string, { series, beams }: ScanOptions): Promise<ScanDescription> {
  const { describeScan } = await import('../workers/tasks/describe-scan')
  let found = await describeScan({ source })
  const entries = found.flatMap(({ listing }) => listing?.entry ?? [])
  const id =
    entries.length > 0 ? (await import('../dicom/open-series')).chooseSeries(source, entries, series).id : series
  const idOf = ({ scan }: (typeof found)[number]) => scan.series?.id ?? scan.part ?? ''
  const chosen = idOf(found.find((one) => idOf(one) === id) ?? found[0])
  if (beams) found = await describeScan({ source, beams: { [chosen]: beams } })
  return (found.find((one) => idOf(one) === chosen) ?? found[0]).scan
}

/** A protocol file, or the name of a saved or built-in protocol. Only the last needs the scan to choose its method. */
export async function openProtocol(given: string, input: string, scanOptions: ScanOptions): Promise<Partial<Recipe>> {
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

  const scan = await describe(input, scanOptions)
  const offers = protocolsFor({ ...scan, methods: scan.methods.filter(({ name }) => !OTHER_COMMANDS.includes(name)) })
  const offer = offers.find(({ name }) => name === task.name)
  if (offer) return offer.recipes[0]
  const reason = scan.methods.find(({ name }) => name === task.choices[0].method)?.refusal
  const others = `Those that do are: ${offers.map(({ name }) => name).join('; ') || 'none'}.`
  throw new InputError(
    [`The protocol "${task.name}" does not suit ${scan.name}.`, reason, others].filter(Boolean).join(' '),
  )
}
