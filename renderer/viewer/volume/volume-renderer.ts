import {
  BufferAttribute,
  BufferGeometry,
  Camera,
  Data3DTexture,
  DataTexture,
  DataUtils,
  GLSL3,
  HalfFloatType,
  LinearFilter,
  Matrix3,
  Mesh,
  RawShaderMaterial,
  RedFormat,
  WebGLRenderer,
} from 'three'
import type { DisplayWindow } from '../../../core/data/result/auto-window'
import { extentAlong, normalOf } from '../../../core/data/review/planes'
import type { TextureLimits } from '../../../core/data/review/reduce'
import { transferTable, type Transfer } from '../../../core/data/review/transfer'
import { PATIENT_AXES } from '../../../core/geometry/grid'
import { perAxis, scale, subtract } from '../../../core/geometry/vector'
import type { Sheet } from '../viewport'
import type { Texture } from '../voxels/tasks'
import { FRAGMENT, VERTEX } from './shaders'

export interface VolumeScene {
  readonly sheet: Sheet
  /** What is kept along the patient's x, y and z, in shares of the volume. */
  readonly clip: readonly (readonly number[])[]
  readonly transfer: Transfer
  /** Given for a MIP: the values shown as black and as white. */
  readonly window?: DisplayWindow
}

const TABLE_SIZE = 512

const smooth = { minFilter: LinearFilter, magFilter: LinearFilter, type: HalfFloatType }

/** Ray casting in three. It draws only when asked, and its constructor throws where there is no WebGL 2. */
export class VolumeRenderer {
  /** No graphics card is behind it, so it should be spared. */
  readonly software: boolean
  readonly limits: TextureLimits
  private readonly renderer: WebGLRenderer
  private readonly table = Object.assign(new DataTexture(new Uint16Array(4 * TABLE_SIZE), TABLE_SIZE, 1), smooth)
  private readonly material = new RawShaderMaterial({
    glslVersion: GLSL3,
    vertexShader: VERTEX,
    fragmentShader: FRAGMENT,
  })
  private readonly screen: Mesh
  private volume?: { texture: Texture; voxels: Data3DTexture }

  constructor(canvas: HTMLCanvasElement) {
    // The picture is kept, so that it can be saved at any time.
    this.renderer = new WebGLRenderer({ canvas, depth: false, preserveDrawingBuffer: true })
    const gl = this.renderer.getContext() as WebGL2RenderingContext
    const about = gl.getExtension('WEBGL_debug_renderer_info')
    this.software = /swiftshader|llvmpipe|software|basic render/i.test(
      gl.getParameter(about?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER),
    )
    this.limits = { side: gl.getParameter(gl.MAX_3D_TEXTURE_SIZE), voxels: this.software ? 2 ** 22 : 2 ** 25 }
    const triangle = new BufferAttribute(new Float32Array([-1, -1, 0, 3, -1, 0, -1, 3, 0]), 3)
    this.screen = new Mesh(new BufferGeometry().setAttribute('position', triangle), this.material)
    this.screen.frustumCulled = false
  }

  /** False if the card has no room for it. */
  load(texture: Texture): boolean {
    this.volume?.voxels.dispose()
    const voxels = new Data3DTexture(texture.halves, ...texture.grid.size)
    Object.assign(voxels, smooth, { format: RedFormat, needsUpdate: true })
    this.renderer.initTexture(voxels)
    const gl = this.renderer.getContext()
    this.volume = gl.getError() === gl.OUT_OF_MEMORY ? undefined : { texture, voxels }
    return this.volume !== undefined
  }

  /** `resolution` is in pixels to the CSS pixel. */
  draw({ sheet, clip, transfer, window }: VolumeScene, resolution: number): void {
    if (!this.volume) return
    const { texture, voxels } = this.volume
    const { grid, axes } = texture
    const { low, high } = window ?? { low: transfer[0].value, high: transfer[transfer.length - 1].value }
    this.table.image.data?.set(Array.from(transferTable(transfer, TABLE_SIZE), DataUtils.toHalfFloat))
    this.table.needsUpdate = true

    const sides = perAxis((axis) => grid.size[axis] * grid.voxel[axis])
    const diagonal = Math.hypot(...sides)
    const [width, height] = sheet.size
    const clipAt = (end: number) =>
      perAxis((axis) => (clip[axis][end] - 0.5) * extentAlong(texture, PATIENT_AXES[axis]))
    const uniforms = {
      ...{ voxels, transfer: this.table, clipLow: clipAt(0), clipHigh: clipAt(1), maximum: window !== undefined },
      middle: subtract(sheet.toPatient([width / 2, height / 2]), grid.centre),
      right: scale(sheet.plane.across, width / 2 / sheet.scale),
      up: scale(sheet.plane.down, -height / 2 / sheet.scale),
      forward: normalOf(sheet.plane),
      toTexture: new Matrix3()
        .fromArray(axes.flatMap((direction, axis) => scale(direction, 1 / sides[axis])))
        .transpose(),
      texel: grid.size.map((count) => 1 / count),
      toShare: [(texture.high - texture.low) / (high - low), (texture.low - low) / (high - low)],
      stepLength: Math.max(Math.min(...grid.voxel) / 2, diagonal / (this.software ? 400 : 1500)),
      opacityLength: diagonal / 100,
    }
    for (const [name, value] of Object.entries(uniforms)) (this.material.uniforms[name] ??= { value }).value = value
    this.renderer.setDrawingBufferSize(width, height, resolution)
    this.renderer.render(this.screen, new Camera())
  }

  /** A page may hold only a few contexts, so this one is given up at once. */
  dispose(): void {
    this.renderer.dispose()
    if (!this.renderer.getContext().isContextLost()) this.renderer.forceContextLoss()
  }
}
