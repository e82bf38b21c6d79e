import type { Encoding } from '../../../core/formats/dicom-in/sniff'
import { peerOf } from '../destination'
import { explainStatus } from '../explain'
import { readElements, textOf, type RawElement } from '../files/elements'
import { PacsError, type Abortable, type Found } from '../pacs'
import { MAX_MATCHES } from '../query'
import { COMMAND } from './link'
import { ask, proposal, type Key } from './request'
import type { Session } from './session'

/** One C-FIND. `read` gives the matches that an answer holds. */
export function findAll<Match>(
  session: Session,
  service: 'find' | 'worklist',
  keys: readonly Key[],
  read: (elements: RawElement[], encoding: Encoding) => Match[],
  { signal }: Abortable,
): Promise<Found<Match>> {
  return session.run([proposal(service)], signal, async () => {
    const encoding = ask(session, service, keys)
    const matches: Match[] = []
    for (let answers = 0; ; answers++) {
      const { status, pending, command, data } = await session.response()
      if (status === 0) return { matches, more: false }
      // A PACS that reaches its own limit ends with "cancelled" or "out of resources".
      const limited = answers > 0 && (status === 0xfe00 || status === 0xa700)
      if (limited || answers === MAX_MATCHES) {
        session.fail(undefined)
        return { matches, more: true }
      }
      if (!pending) {
        const cause = explainStatus(status, textOf(command, COMMAND.comment))
        throw new PacsError(`${peerOf(session.destination)} did not search: ${cause}`)
      }
      if (data) matches.push(...read(readElements(data, encoding), encoding))
    }
  })
}
