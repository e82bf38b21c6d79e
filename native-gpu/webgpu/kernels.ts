import { COMPUTE_STAGE, WORKGROUP_SIZE } from './limits'

export interface StorageBinding {
  readonly name: string
  readonly writable?: boolean
  /** f32 unless given. */
  readonly element?: string
}

/** WGSL that Chromium 114 accepts. `code` declares `struct Parameters`, read as `p`, and `fn run(thread: u32)`. */
export interface Kernel {
  readonly buffers: readonly StorageBinding[]
  readonly code: string
}

export interface CompiledKernel {
  readonly pipeline: GPUComputePipeline
  readonly layout: GPUBindGroupLayout
}

/** WGSL for each of `count` things, written out so that they stay in registers. */
export const unrolled = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n')

function sourceOf({ buffers, code }: Kernel): string {
  const declarations = buffers.map(({ name, writable, element = 'f32' }, i) => {
    const access = writable ? 'read_write' : 'read'
    return `@group(0) @binding(${i + 1}) var<storage, ${access}> ${name}: array<${element}>;`
  })
  return /* wgsl */ `
    @group(0) @binding(0) var<uniform> p: Parameters;
    ${declarations.join('\n')}
    ${code}
    @compute @workgroup_size(${WORKGROUP_SIZE})
    fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
      run(id.x + id.y * groups.x * ${WORKGROUP_SIZE}u);
    }`
}

/** Compiles each distinct kernel once. */
export class KernelCache {
  private readonly compiled = new Map<string, CompiledKernel>()

  constructor(private readonly device: GPUDevice) {}

  get(kernel: Kernel): CompiledKernel {
    const source = sourceOf(kernel)
    if (!this.compiled.has(source)) this.compiled.set(source, this.compile(source, kernel.buffers))
    return this.compiled.get(source)!
  }

  private compile(code: string, buffers: readonly StorageBinding[]): CompiledKernel {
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
