import { describeDestination, isWeb, warningsOf, type Destination } from './destination'
import { PacsError, TIMEOUTS, type Abortable, type Pacs, type Timeouts } from './pacs'
import { SECRETS, type Secrets } from './secrets'

export interface OpenOptions {
  readonly secrets?: Secrets
  readonly timeouts?: Timeouts
}

export async function openPacs(destination: Destination, options: OpenOptions = {}): Promise<Pacs> {
  const { secrets = SECRETS, timeouts = TIMEOUTS } = options
  if (!isWeb(destination)) return (await import('./dimse/dimse-pacs')).dimsePacs(destination, timeouts)
  const { webPacs } = await import('./web/web-pacs')
  return webPacs({ destination, timeouts, secrets })
}

/** For a test button: a failure is an answer, and is not thrown. */
export async function testDestination(destination: Destination, options: OpenOptions & Abortable = {}) {
  const warnings = warningsOf(destination)
  try {
    await (await openPacs(destination, options)).echo(options)
    return { ok: true, message: `${describeDestination(destination)} answers.`, warnings }
  } catch (error) {
    if (!(error instanceof PacsError)) throw error
    return { ok: false, message: error.message, warnings }
  }
}
