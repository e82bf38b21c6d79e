export interface ChosenAdapter {
  readonly adapter: GPUAdapter
  readonly name: string
  /** All that the adapter tells of itself. Dawn gives the driver's version too. */
  readonly identity: string
  readonly software: boolean
}

/** Chromium 114 has these in place of `info`. */
interface EarlyAdapter {
  requestAdapterInfo?(): Promise<GPUAdapterInfo>
  readonly isFallbackAdapter?: boolean
}

const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|basic render|\bwarp\b|software/i

async function describe(adapter: GPUAdapter & EarlyAdapter): Promise<ChosenAdapter> {
  const info: Partial<GPUAdapterInfo> = adapter.info ?? (await adapter.requestAdapterInfo?.()) ?? {}
  const { vendor, architecture, device, description } = info
  const fallback = info.isFallbackAdapter ?? adapter.isFallbackAdapter ?? false
  const identity = [vendor, architecture, device, description].filter(Boolean).join(', ')
  const software = fallback || SOFTWARE.test(identity)
  // Dawn in Node gives the card's name as `device`; a browser gives a number there, or nothing.
  const model = device && !/^0x/.test(device) ? device : description || `${vendor ?? ''} ${architecture ?? ''}`.trim()
  return { adapter, identity, software, name: `${model || 'WebGPU adapter'}${software ? ' (software)' : ''}` }
}

/** The fastest adapter. One that only imitates a card is far slower than the CPU back end, so it must be allowed. */
export async function chooseAdapter(gpu: GPU, allowSoftware: boolean): Promise<ChosenAdapter | undefined> {
  let adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' })
  if (allowSoftware) adapter ??= await gpu.requestAdapter({ forceFallbackAdapter: true })
  const chosen = adapter ? await describe(adapter) : undefined
  return chosen?.software && !allowSoftware ? undefined : chosen
}
