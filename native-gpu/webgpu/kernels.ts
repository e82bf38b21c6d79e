import { COMPUTE_STAGE } from './limits'
import { allOfSize, WORKGROUP_SIZES, type Family } from './workgroups'

export interface StorageBinding {
  readonly name: string
  readonly writable?: boolean
  /** f32 unless given. */
  readonly element?: string
}

/** WGSL that Chromium 114 accepts. `code` declares `struct Parameters`, read as `p`, and `fn run(thread: u32)`. */
export interface Kernel {
  /** The family whose size it takes, or a size of its own. */
  readonly workgroup: Family | number
  /** A whole workgroup does each piece of work, in `fn run(group: u32, lane: u32)`, with `WORKGROUP` lanes. */
  readonly cooperative?: boolean
  readonly buffers: readonly StorageBinding[]
  readonly code: string
}

export interface CompiledKernel {
  readonly pipeline: GPUComputePipeline
  readonly layout: GPUBindGroupLayout
  /** How many of a dispatch's `threads` one workgroup takes. */
  readonly perGroup: number
}

/** WGSL for each of `count` things, written out so that they stay in registers. */
export const unrolled = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n')

function sourceOf({ buffers, code, cooperative }: Kernel, size: number): string {
  const declarations = buffers.map(({ name, writable, element = 'f32' }, i) => {
    const access = writable ? 'read_write' : 'read'
    return `@group(0) @binding(${i + 1}) var<storage, ${access}> ${name}: array<${element}>;`
  })
  return /* wgsl */ `
    @group(0) @binding(0) var<uniform> p: Parameters;
    ${declarations.join('\n')}
    const WORKGROUP = ${size}u;
    ${code}
    @compute @workgroup_size(${size})
    fn main(
      @builtin(workgroup_id) id: vec3u, @builtin(num_workgroups) groups: vec3u,
      @builtin(local_invocation_index) lane: u32,
    ) {
      let group = id.x + id.y * groups.x;
      run(${cooperative ? 'group, lane' : 'group * WORKGROUP + lane'});
    }`
}

/** Compiles each distinct kernel once. */
export class KernelCache {
  workgroups = allOfSize(WORKGROUP_SIZES[0])
  private readonly compiled = new Map<string, CompiledKernel>()

  constructor(private readonly device: GPUDevice) {}

  get(kernel: Kernel): CompiledKernel {
    const size = typeof kernel.workgroup === 'number' ? kernel.workgroup : this.workgroups[kernel.workgroup]
    const source = sourceOf(kernel, size)
    if (!this.compiled.has(source))
      this.compiled.set(source, { ...this.compile(source, kernel.buffers), perGroup: kernel.cooperative ? 1 : size })
    return this.compiled.get(source)!
  }

  private compile(code: string, buffers: readonly StorageBinding[]) {
    const { device } = this
    // An automatic layout would drop the bindings that a formula happens not to use.
    const types = buffers.map(({ writable }): GPUBufferBindingType => (writable ? 'storage' : 'read-only-storage'))
    const layout = device.createBindGroupLayout({
      entries: ['uniform' as const, ...types].map((type, binding) => ({
        binding,
        visibility: COMPUTE_STAGE,
        buffer: { type },
      })),
    })
    const pipeline = device.createComputePipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ code }), entryPoint: 'main' },
    })
    return { pipeline, layout }
  }
}
