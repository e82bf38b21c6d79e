import { createHash } from 'node:crypto'
import * as z from 'zod'
import { hostAndPort, type OAuthClient } from '../destination'
import { PacsError } from '../pacs'
import { basic, isToken } from '../secrets'
import { call, httpFailure, readJson, type Login } from './http'
import { routeTo, type Access, type Route } from './route'

// The client credentials grant of RFC 6749 4.4.

const grant = z.object({
  access_token: z.string().refine(isToken),
  token_type: z
    .string()
    .regex(/^bearer$/i)
    .nullish(),
  expires_in: z.coerce.number().catch(0),
})

/** Nothing else of an answer is quoted, since a server may repeat the secret in it. */
const REFUSALS = new Map([
  ['invalid_client', 'it does not accept the client ID and secret. Check them, and whether the secret has expired'],
  ['invalid_scope', 'it does not accept the scope. Ask its administrator which one the PACS needs'],
  ['unauthorized_client', 'this client may not log in by client credentials. Ask its administrator to allow that'],
  ['unsupported_grant_type', 'it does not offer client credentials. Check the token address'],
])

interface Token {
  readonly header: string
  readonly renewAt: number
}

/** In memory only. */
const tokens = new Map<string, Token>()

const formEncoded = (text: string) => new URLSearchParams({ text }).toString().slice('text='.length)

async function obtain(route: Route, client: OAuthClient, secret: string, signal?: AbortSignal): Promise<Token> {
  const { clientId, scope } = client
  const asked = Date.now()
  const ask = (fields: Record<string, string>, login?: Record<string, string>) => {
    const form = new URLSearchParams({ grant_type: 'client_credentials', ...(scope && { scope }), ...fields })
    const headers = { accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded', ...login }
    const details = { method: 'POST', path: '', headers, body: Buffer.from(String(form)), signal }
    return call(route, details, async (response, status) => ({ status, json: await readJson(route, response) }))
  }
  // The standard's way is the header, but some servers take a client's secret only in the form.
  const answers = [await ask({}, { authorization: basic(formEncoded(clientId), formEncoded(secret)) })]
  if ([400, 401, 403].includes(answers[0].status))
    answers.push(await ask({ client_id: clientId, client_secret: secret }))
  const { status, json } = answers.at(-1)!
  const given = status === 200 ? grant.safeParse(json).data : undefined
  if (given) {
    const life = given.expires_in > 0 ? 1000 * given.expires_in : Infinity
    return { header: `Bearer ${given.access_token}`, renewAt: asked + life - Math.min(life / 2, 60_000) }
  }
  const failure = httpFailure(route, status)
  if (failure.transient) throw failure
  const codes = answers.map((answer) => (answer.json as { error?: string } | undefined)?.error)
  const cause = [...REFUSALS].findLast(([code]) => codes.includes(code))?.[1]
  throw new PacsError(
    `${route.peer} gave no token (HTTP ${status}): ${cause ?? 'check the token address, the client ID and the secret'}.`,
  )
}

/** A token is renewed shortly before it expires, and whenever the PACS refuses it. */
export async function oauthLogin(client: OAuthClient, access: Access): Promise<Login> {
  const secret = await access.secrets.need(access.destination)
  const route = await routeTo(client.tokenUrl, `the token server at ${hostAndPort({ url: client.tokenUrl })}`, access)
  const key = createHash('sha256')
    .update(JSON.stringify([access.destination.url, client, secret]))
    .digest('hex')
  return {
    async header(signal) {
      let token = tokens.get(key)
      if (!token || Date.now() >= token.renewAt) tokens.set(key, (token = await obtain(route, client, secret, signal)))
      return token.header
    },
    discard: () => void tokens.delete(key),
  }
}
