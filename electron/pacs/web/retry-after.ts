import type { IncomingMessage } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { LONGEST_PAUSE, PacsError } from '../pacs'
import type { Route } from './route'

/** When each server asked to be left alone until. Every search and send of this process keeps to it. */
const busyUntil = new Map<string, number>()

/** Notes a Retry-After (RFC 9110 10.2.3), and says whether there was one. */
export function noteRetryAfter({ url }: Route, { statusCode = 0, headers }: IncomingMessage): boolean {
  const text = headers['retry-after']?.trim()
  if (!text || !([408, 413, 429].includes(statusCode) || statusCode >= 500)) return false
  // A date is measured by the server's clock, which may differ from ours.
  const wait = /^\d+(\.\d+)?$/.test(text)
    ? 1000 * Number(text)
    : Date.parse(text.replace(/( GMT)?$/, ' GMT')) - (Date.parse(headers.date ?? '') || Date.now())
  if (Number.isNaN(wait)) return false
  busyUntil.set(url, performance.now() + Math.min(Math.max(wait, 500), LONGEST_PAUSE))
  return true
}

export function busy({ url, peer }: Route): PacsError {
  const wait = Math.max((busyUntil.get(url) ?? 0) - performance.now(), 0)
  const time = wait > 90_000 ? `${Math.ceil(wait / 60_000)} minutes` : `${Math.ceil(wait / 1000)} s`
  return new PacsError(`${peer} is busy, and asks to be tried again in ${time}.`, true, wait)
}

/** Waits as long as the server asked, or throws if that would go past the deadline. */
export async function waitForTurn(route: Route, deadline: number, signal?: AbortSignal): Promise<void> {
  for (let until; (until = busyUntil.get(route.url) ?? 0) > performance.now();) {
    if (until > deadline) throw busy(route)
    await sleep(until - performance.now(), undefined, { signal }).catch(() => signal?.throwIfAborted())
  }
}
