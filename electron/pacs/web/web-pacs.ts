import { peerOf } from '../destination'
import { Inbox } from '../files/inbox'
import { sendFile } from '../files/send-file'
import type { Pacs, StoreStatus } from '../pacs'
import { finders } from '../query'
import { knock, type Login, type WebServer } from './http'
import { oauthLogin } from './oauth'
import { askPage } from './pages'
import { retrieveAll } from './retrieve'
import { routeTo, type Access } from './route'
import { webSearch } from './search'
import { storeOne } from './store'

async function loginOf(access: Access): Promise<Login | undefined> {
  const { destination, secrets } = access
  if (destination.auth?.kind === 'oauth') return oauthLogin(destination.auth, access)
  const header = await secrets.authorization(destination)
  return header ? { header: () => Promise.resolve(header) } : undefined
}

export async function webPacs(access: Access): Promise<Pacs> {
  const peer = peerOf(access.destination)
  const server: WebServer = { login: await loginOf(access), ...(await routeTo(access.destination.url, peer, access)) }
  return {
    ...finders(webSearch(server), peer),
    async echo({ signal } = {}) {
      await knock(server, signal)
      await askPage(server, '/studies?limit=1', signal)
    },
    async retrieve(wanted, folder, { signal, onProgress } = {}) {
      const inbox = new Inbox(wanted, folder, onProgress)
      await knock(server, signal)
      return inbox.finish(peer, await retrieveAll(server, wanted, inbox, signal))
    },
    async store(instances, { signal, onStatus } = {}) {
      await knock(server, signal)
      const statuses: StoreStatus[] = []
      for (const instance of instances) {
        const status = await sendFile(instance, (file) => storeOne(server, file, signal))
        onStatus?.(statuses.length, status)
        statuses.push(status)
      }
      return statuses
    },
  }
}
