import type { GpuBackend } from '../../../native-gpu/webgpu/backend'

export type MethodName = Exclude<keyof GpuBackend, 'kind' | keyof Opened>

/** The reply to `open`, where there is an adapter. */
export type Opened = Pick<GpuBackend, 'name' | 'adapter'>

/** A call with a ticket gets a reply that bears it. */
export type Call =
  | { readonly method: 'open'; readonly args: readonly [{ allowSoftware: boolean }]; readonly ticket: number }
  | { readonly method: MethodName; readonly args: readonly unknown[]; readonly ticket?: number }

export interface Reply {
  readonly ticket: number
  readonly value?: unknown
  /** `plain` marks an InputError, whose message is written for users. */
  readonly failure?: { readonly message: string; readonly plain: boolean }
}

/** Posting a subarray would copy the whole buffer behind it. */
export const compact = (values: Float32Array): Float32Array =>
  values.buffer instanceof ArrayBuffer && values.byteLength === values.buffer.byteLength ? values : values.slice()
