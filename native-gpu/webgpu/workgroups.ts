/** Kernels that load a card alike, and so share a workgroup size. */
export const FAMILIES = ['formula', 'forward', 'back', 'filter', 'lines'] as const

export type Family = (typeof FAMILIES)[number]

/** Threads in a workgroup. They decide only which threads run together, never the order of a sum. */
export type Workgroups = Readonly<Record<Family, number>>

/** The usual one is first. WebGPU's default limits allow no more than 256. */
export const WORKGROUP_SIZES = [64, 32, 128, 256] as const

export const allOfSize = (size: number): Workgroups =>
  Object.fromEntries(FAMILIES.map((family) => [family, size])) as Workgroups
