import { SYNTAX } from '../../../core/formats/dicom-basics'
import { peerOf, type Destination } from '../destination'
import { opening, storeStatus } from '../explain'
import { evenLength, inflated, isUncompressed } from '../files/dicom-file'
import { textOf, toImplicit } from '../files/elements'
import { sendFile } from '../files/send-file'
import type { Instance, StoreOptions, StoreStatus, Timeouts } from '../pacs'
import { COMMAND, FIELD } from './link'
import { Session, type Proposal } from './session'
import { MAX_CONTEXTS, nameOfUid } from './uids'

const SYNTAX_REFUSED = 4

/** The file's own syntax first, then those that it can be rewritten in. */
function syntaxesFor(syntax: string): string[] {
  if (syntax === SYNTAX.deflated) return [syntax, SYNTAX.explicit, SYNTAX.implicit]
  return isUncompressed(syntax) ? [syntax, SYNTAX.implicit] : [syntax]
}

/** As many instances from the start as one association can serve. The plain syntaxes show what a PACS would take. */
function nextBatch(instances: readonly Instance[]) {
  const proposals = new Map<string, Proposal>()
  let count = 0
  for (const { classUid, syntax } of instances) {
    if (proposals.size + 3 > MAX_CONTEXTS) break
    for (const one of [syntax, SYNTAX.explicit, SYNTAX.implicit])
      proposals.set(`${classUid} ${one}`, { classUid, syntaxes: [one] })
    count++
  }
  return { batch: instances.slice(0, count), proposals: [...proposals.values()] }
}

async function storeOne(session: Session, peer: string, instance: Instance): Promise<StoreStatus> {
  const { classUid, instanceUid, syntax } = instance
  const contexts = session.contextsOf(classUid)
  const accepted = contexts.filter(({ result }) => result === 0)
  const [context] = syntaxesFor(syntax).flatMap((wanted) => accepted.filter((one) => one.syntax === wanted))
  if (!context) {
    const takes = accepted.map((one) => nameOfUid(one.syntax ?? '')).join(' or ')
    const why = takes
      ? ` in ${nameOfUid(syntax)}. It accepts ${takes}: send the copy that "sinoptic convert --format dicom" makes, or ask its administrator to allow the syntax`
      : contexts.some(({ result }) => result === SYNTAX_REFUSED)
        ? ` in ${nameOfUid(syntax)}, nor uncompressed. Ask its administrator which transfer syntaxes it allows`
        : '. Ask its administrator to allow this SOP class for this workstation, or choose another destination'
    return { state: 'refused', message: `${opening(peer)} does not accept ${nameOfUid(classUid)}${why}.` }
  }
  return sendFile(instance, async (file) => {
    const data =
      context.syntax === syntax
        ? file.body
        : context.syntax === SYNTAX.explicit
          ? inflated(file)
          : toImplicit(inflated(file), file.encoding)
    session.request(context.id, { field: FIELD.store, classUid, instanceUid, priority: 0 }, evenLength(data))
    const { status, command } = await session.response()
    return storeStatus(peer, status, textOf(command, COMMAND.comment))
  })
}

export async function storeAll(
  destination: Destination,
  timeouts: Timeouts,
  instances: readonly Instance[],
  { signal, onStatus }: StoreOptions,
): Promise<StoreStatus[]> {
  const statuses: StoreStatus[] = []
  while (statuses.length < instances.length) {
    const { batch, proposals } = nextBatch(instances.slice(statuses.length))
    const session = new Session(destination, timeouts)
    await session.run(proposals, signal, async () => {
      for (const instance of batch) {
        const status = await storeOne(session, peerOf(destination), instance)
        onStatus?.(statuses.length, status)
        statuses.push(status)
      }
    })
  }
  return statuses
}
