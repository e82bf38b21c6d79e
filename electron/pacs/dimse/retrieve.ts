import { peerOf, type Destination } from '../destination'
import { explainStatus, opening } from '../explain'
import { isUid } from '../files/dicom-file'
import { shortOf, textOf } from '../files/elements'
import { Inbox } from '../files/inbox'
import { PacsError, type Timeouts, type Wanted } from '../pacs'
import { finders, type Search } from '../query'
import { COMMAND } from './link'
import type { ChooseSyntax } from './listen'
import { answer, likeliestSyntax, listen, safestSyntax } from './receive'
import { ask, identifier, proposal } from './request'
import { callingAeOf, Session, type Proposal } from './session'
import { INCOMING, incomingFor } from './uids'

interface Retrieval {
  readonly wanted: Wanted
  readonly inbox: Inbox
  readonly signal?: AbortSignal
}

/** A second attempt that fails leaves what the first has brought. */
function ignorePacsError(error: unknown): undefined {
  if (!(error instanceof PacsError)) throw error
}

/** Gives the function that fills an inbox, and says what went wrong. */
export function retriever(destination: Destination, timeouts: Timeouts, search: Search) {
  const peer = peerOf(destination)

  /** Follows a C-GET or C-MOVE to its end, and gives what went wrong. */
  async function follow(session: Session, inbox: Inbox): Promise<string[]> {
    for (;;) {
      const { status, pending, command } = await session.response()
      const [remaining, completed, failed, warned] = [
        COMMAND.remaining,
        COMMAND.completed,
        COMMAND.failed,
        COMMAND.warned,
      ].map((tag) => shortOf(command, tag) ?? 0)
      inbox.total = remaining + completed + failed + warned || undefined
      if (pending) continue
      const faults: string[] = []
      if (status !== 0 && status !== 0xb000)
        faults.push(`The retrieve failed: ${explainStatus(status, textOf(command, COMMAND.comment))}`)
      if (failed > 0) faults.push(`${opening(peer)} could not send ${failed} of the images.`)
      else if (status === 0xb000) faults.push(`${opening(peer)} warns that some images may be missing or changed.`)
      if (destination.listen && (status !== 0 || completed > inbox.count)) {
        const { host, port } = destination.listen
        faults.push(
          `Check that the PACS has "${callingAeOf(destination)}" registered as ${host}:${port}, and that no firewall is in the way.`,
        )
      }
      return faults
    }
  }

  /** By C-MOVE if given a way to choose syntaxes, and by C-GET if given the contexts to offer. */
  function transfer({ wanted, inbox, signal }: Retrieval, how: ChooseSyntax | Proposal[]): Promise<string[]> {
    const { studyUid, seriesUid } = wanted
    const keys = seriesUid ? identifier('SERIES', { studyUid, seriesUid }) : identifier('STUDY', { studyUid })
    const [service, incoming] = Array.isArray(how) ? (['get', how] as const) : (['move', []] as const)
    const session = new Session(destination, timeouts)
    session.onRequest = (message) => answer(session.link, message, inbox, session)
    return session.run([proposal(service), ...incoming], signal, async () => {
      const stopListening = Array.isArray(how) ? undefined : await listen(destination, timeouts, inbox, session, how)
      try {
        ask(session, service, keys)
        return await follow(session, inbox)
      } finally {
        stopListening?.()
      }
    })
  }

  async function move(retrieval: Retrieval): Promise<string[]> {
    let declined = false
    const faults = await transfer(retrieval, (offered, forClass) => {
      const syntax = safestSyntax(offered, forClass)
      declined ||= syntax !== likeliestSyntax(offered, forClass)
      return syntax
    })
    if (faults.length === 0 || !declined) return faults
    const { inbox } = retrieval
    const total = inbox.total ?? Infinity
    const again = await transfer(retrieval, likeliestSyntax).catch(ignorePacsError)
    return inbox.count >= Math.max(total, inbox.total ?? 0) ? [] : (again ?? faults)
  }

  /** C-GET brings only what we offered to take, so each series that fell short is fetched with an offer of its own. */
  async function get(retrieval: Retrieval): Promise<string[]> {
    const { wanted, inbox, signal } = retrieval
    const { studyUid } = wanted
    const faults = await transfer(retrieval, INCOMING)
    if (faults.length === 0) return faults
    const total = inbox.total ?? 0
    const listed = await finders(search, peer).findSeries(studyUid, { signal }).catch(ignorePacsError)
    const short = (listed?.matches ?? []).filter(
      ({ seriesUid, seriesImages }) =>
        isUid(seriesUid) &&
        (wanted.seriesUid ?? seriesUid) === seriesUid &&
        inbox.countOf(seriesUid) < (Number(seriesImages) || Infinity),
    )
    const left: string[] = []
    for (const { seriesUid, modality } of short) {
      const keys = { studyUid, seriesUid, instanceUid: '', classUid: '' }
      const images = await search('IMAGE', keys, { signal }).catch(ignorePacsError)
      const offer = incomingFor(modality, (images?.matches ?? []).map(({ classUid }) => classUid).filter(isUid))
      const one = { ...retrieval, wanted: { studyUid, seriesUid } }
      left.push(...((await transfer(one, offer).catch(ignorePacsError)) ?? faults))
    }
    if (short.length === 0 || listed?.more || (left.length === 0 && inbox.count < total)) left.push(...faults)
    const advice = 'C-GET can bring only some kinds of image, so try C-MOVE or DICOMweb.'
    return left.length > 0 && listed?.matches.length !== 0 ? [...new Set(left), advice] : left
  }

  return destination.listen ? move : get
}
