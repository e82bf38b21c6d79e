import { shallowRef } from 'vue'
import { token } from '../../api'
import type { TASKS } from './tasks'
import type { Loading } from './volume-cache'
import type { Call, Reply } from './worker'

type Task = keyof typeof TASKS

export type Order<Name extends Task> = Parameters<(typeof TASKS)[Name]>[1]

export type Answer<Name extends Task> = Awaited<ReturnType<(typeof TASKS)[Name]>>

export const loading = shallowRef<Loading>({ tick: 0, progress: 1 })

const waiting = new Map<number, { resolve(value: never): void; reject(error: Error): void }>()
let worker: Worker | undefined
let calls = 0

function start(): Worker {
  const started = new Worker(new URL('./worker.ts', import.meta.url), /* @vite-ignore */ { name: token ?? '' })
  started.onmessage = ({ data }: MessageEvent<Reply>) => {
    if ('loading' in data) return void (loading.value = data.loading)
    if (data.error === undefined) waiting.get(data.id)?.resolve(data.value as never)
    else waiting.get(data.id)?.reject(new Error(data.error))
    waiting.delete(data.id)
  }
  started.onerror = () => {
    started.terminate()
    worker = undefined
    for (const { reject } of waiting.values()) reject(new Error('The viewer stopped. Choose the result again.'))
    waiting.clear()
  }
  return started
}

/** One worker lasts as long as the window, so a result that was just on show is still in memory. */
export function ask<Name extends Task>(task: Name, order: Order<Name>, channel?: string): Promise<Answer<Name>> {
  const call: Call = { id: ++calls, task, order: JSON.stringify(order), channel }
  worker ??= start()
  worker.postMessage(call)
  return new Promise((resolve, reject) => waiting.set(call.id, { resolve, reject }))
}
